import { spawn, spawnSync, type SpawnOptions } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect } from '@playwright/test'

export function output(command: string, args: string[], options: SpawnOptions = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { ...options, encoding: 'utf8' })
  expect(status, `${command} ${args.join(' ')}\n${error ?? stderr}`).toBe(0)
  return stdout.trim()
}

export function builtPackage(ending: string) {
  const name = readdirSync('dist').find((file) => file.endsWith(ending))
  if (!name) throw new Error(`There is no ${ending} in dist/. Run "npm run package" first.`)
  return resolve('dist', name)
}

/** Asks the X server, so it works on an app that allows no debugger. */
export const windowTitles = () =>
  spawnSync('xdotool', ['search', '--name', 'Bytescope$', 'getwindowname', '%@'], { encoding: 'utf8' })
    .stdout.split('\n')
    .filter((title) => title.includes(' — '))

/** Starts an app in a process group of its own, and gives the way to end all of it. */
export function startApp(command: string, args: string[], options: SpawnOptions) {
  const child = spawn(command, args, { ...options, detached: true, stdio: 'ignore' })
  const exited = once(child, 'exit')
  return {
    pid: child.pid!,
    async stop() {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGKILL')
      await exited
      await expect.poll(windowTitles).toEqual([])
    },
  }
}

/** Between them these use a worker, our own parser, libmagic and a SIMD kernel. */
export function expectCommandLine(command: string, options: SpawnOptions & { cwd: string }) {
  copyFileSync('samples/sample.png', join(options.cwd, 'a picture.png'))
  copyFileSync('.ci/run', join(options.cwd, 'script'))
  const bytes = readFileSync('samples/sample.png')
  const headless = { ...options, env: { ...(options.env ?? process.env), DISPLAY: '', WAYLAND_DISPLAY: '' } }
  const run = (...args: string[]) => output(command, args, headless)

  expect(JSON.parse(run('inspect', '--json', 'a picture.png')).summary.width).toBe(bytes.readUInt32BE(16))
  expect(JSON.parse(run('identify', '--json', 'script')).format.mime).toBe('text/x-shellscript')
  expect(Number(run('find', 'a picture.png', '--text', 'IEND').split(/\s/)[0])).toBe(bytes.indexOf('IEND'))
  expect(run('hash', 'a picture.png')).toContain(createHash('sha256').update(bytes).digest('hex'))
  expect(run('./a picture.png')).toContain('PNG image')
}
