import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fallbackExecutable, fallbackVersion, installFallback } from './fallback-runtime.js'
import { isRoot, say } from './process.js'
import { ensureLibraries, ensureTools } from './system.js'

/** @typedef {{ executable: string, isFallback: boolean }} Runtime */

const electronPackage = () => dirname(createRequire(import.meta.url).resolve('electron/package.json'))

/** @returns {Runtime | null} */
export function findRuntime() {
  const pathFile = join(electronPackage(), 'path.txt')
  const official = existsSync(pathFile) && join(electronPackage(), 'dist', readFileSync(pathFile, 'utf8'))
  if (official && existsSync(official)) return { executable: official, isFallback: false }
  return existsSync(fallbackExecutable) ? { executable: fallbackExecutable, isFallback: true } : null
}

/** @returns {Promise<Runtime>} */
async function installRuntime() {
  say('Downloading Electron…')
  spawnSync(process.execPath, [join(electronPackage(), 'install.js')], { stdio: 'ignore' })
  const official = findRuntime()
  if (official) return official
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error('Electron could not be downloaded. Run "npx install-electron" to see why.')
  say(
    `Electron could not be downloaded. Falling back to Electron ${fallbackVersion}, which is old and unsupported.`,
  )
  ensureTools({ unzip: 'unzip' }, 'unpacking the runtime')
  await installFallback()
  return { executable: fallbackExecutable, isFallback: true }
}

/** A runtime that can start: downloaded, with the system libraries it needs. @returns {Promise<Runtime>} */
export async function ensureRuntime() {
  const runtime = findRuntime() ?? (await installRuntime())
  ensureLibraries(runtime.executable)
  return runtime
}

/** Chromium refuses to start its sandbox as root. @returns {string[]} */
export const sandboxFlags = () => (isRoot ? ['--no-sandbox'] : [])
