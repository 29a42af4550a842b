import { existsSync, readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import { handOver, projectRoot, say } from './process.js'
import { ensureRuntime, sandboxFlags } from './runtime.js'
import { hasDisplay } from './system.js'

/** @typedef {typeof import('../../src/cli/index.ts')} CommandLine */

/** @returns {string[]} */
function samples() {
  const folder = join(projectRoot, 'samples')
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith('sample.')) : []
  return names.map((name) => relative('.', join(folder, name)))
}

/**
 * Opens the arguments in a window. With no display, prints their report instead.
 * @param {string[]} args
 * @param {CommandLine} commandLine
 * @returns {Promise<number | void>}
 */
export async function openInApp(args, { runCommandLine }) {
  if (!hasDisplay()) {
    const files = args.filter((argument) => argument !== '--')
    const subject = files.length > 0 ? '' : ' of the samples'
    say(`There is no display, so no window can open. Here is the "inspect" report${subject}.`)
    return runCommandLine(['inspect', '--', ...(files.length > 0 ? files : samples())])
  }
  // In a package, this very process is the app's executable, acting as Node.
  const [executable, ...app] = process.versions.electron
    ? [process.execPath]
    : [(await ensureRuntime()).executable, projectRoot]
  // With this set, Electron would act as plain Node again.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
  return handOver([executable, ...sandboxFlags(), ...app, ...args], { env })
}
