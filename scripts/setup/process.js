import { spawn, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url))

export const isRoot = process.getuid?.() === 0

/** @param {string} message */
export const say = (message) => console.error(`bytescope: ${message}`)

/**
 * Runs a command to its end, with its output on standard error, and throws if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && command === 'npm'
  const { status, error } = spawnSync(command, args, {
    cwd: projectRoot,
    stdio: ['ignore', 2, 2],
    shell,
    ...options,
  })
  if (error || status !== 0)
    throw new Error(`"${command} ${args.join(' ')}" failed: ${error?.message ?? `status ${status}`}`)
}

/** The script behind an installed package's command. @param {string} name @returns {string} */
export function toolScript(name) {
  const folder = join(projectRoot, 'node_modules', name)
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  return join(folder, typeof bin === 'string' ? bin : Object.values(bin)[0])
}

/** @param {string} name @param {string[]} args @returns {void} */
export const runTool = (name, args) => run(process.execPath, [toolScript(name), ...args])

/**
 * Gives a command the terminal, passes signals on to it, and resolves to its exit status.
 * @param {string[]} commandLine
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<number>}
 */
export function handOver([command, ...args], options = {}) {
  const child = spawn(command, args, { stdio: 'inherit', ...options })
  /** @param {NodeJS.Signals} signal */
  const forward = (signal) => void child.kill(signal)
  process.on('SIGINT', forward).on('SIGTERM', forward)
  return new Promise((resolve, reject) => {
    child.once('error', reject).once('exit', (status, signal) => {
      process.off('SIGINT', forward).off('SIGTERM', forward)
      resolve(signal ? 128 + constants.signals[signal] : (status ?? 1))
    })
  })
}

/** @param {string} command @returns {boolean} */
export const hasCommand = (command) =>
  (process.platform === 'win32'
    ? spawnSync('where', [command])
    : spawnSync('sh', ['-c', 'command -v "$0"', command])
  ).status === 0

/** Runs a script's work, whose result is the exit status. A failure is one line. @param {() => unknown} work */
export async function main(work) {
  try {
    const status = await work()
    if (typeof status === 'number') process.exitCode = status
  } catch (error) {
    say(error instanceof Error ? error.message : String(error))
    process.exitCode = 2
  }
}
