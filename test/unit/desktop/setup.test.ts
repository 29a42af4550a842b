import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, rmSync, utimesSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { hasFreshBuild, hasPackages } from '../../../scripts/setup/checkout.js'
import { makeScratch, type Scratch } from '../../support/scratch'

let scratch: Scratch
beforeEach(() => void (scratch = makeScratch()))
afterEach(() => scratch.remove())

function write(name: string, json = {}) {
  mkdirSync(dirname(scratch.path(name)), { recursive: true })
  scratch.file(name, JSON.stringify(json))
}

test('packages are installed again only if one is missing or in another version', () => {
  const packages = {
    '': {},
    'node_modules/a': { version: '2.0.0' },
    'node_modules/mac': { version: '1.0.0', optional: true },
  }
  write('package-lock.json', { packages })
  expect(hasPackages(scratch.folder)).toBe(false)
  write('node_modules/a/package.json', { version: '2.0.0' })
  expect(hasPackages(scratch.folder), 'broken off').toBe(false)
  write('node_modules/.package-lock.json')
  expect(hasPackages(scratch.folder)).toBe(true)
  write('node_modules/a/package.json', { version: '1.0.0' })
  expect(hasPackages(scratch.folder)).toBe(false)
})

test.each([
  ['changed', () => write('src/deep/a.ts')],
  ['deleted', () => rmSync(scratch.path('src/deep/a.ts'))],
])('the build is stale once a source is %s', (_, change) => {
  const outputs = ['out/main/index.cjs', 'out/preload/index.cjs', 'out/renderer/index.html']
  write('src/deep/a.ts')
  expect(hasFreshBuild(scratch.folder)).toBe(false)
  for (const name of outputs) write(name)
  for (const name of readdirSync(scratch.folder, { recursive: true, encoding: 'utf8' })) {
    const time = name.startsWith('out') ? 2000 : 1000
    utimesSync(scratch.path(name), time, time)
  }
  expect(hasFreshBuild(scratch.folder)).toBe(true)
  change()
  expect(hasFreshBuild(scratch.folder)).toBe(false)
})

test.runIf(process.platform === 'linux')('with no display, the command says so and prints a report', () => {
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [resolve('bin/bytescope.js'), ...args], {
      cwd: scratch.folder,
      env: { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' },
      encoding: 'utf8',
    })
  expect(run()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('There is no display'),
    stdout: expect.stringMatching(/sample\.png: PNG[^]*sample\.stl: .*STL/),
  })
  scratch.file('-dash', 'plain text')
  expect(run('-dash').stdout).toMatch(/^-dash: /)
  expect(run('missing')).toMatchObject({ status: 2, stderr: expect.stringContaining('Cannot open missing') })
})
