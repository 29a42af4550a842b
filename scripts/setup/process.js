import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url))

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

/** @param {string} command @returns {boolean} */
export const hasCommand = (command) => spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0
