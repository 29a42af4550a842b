import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { projectRoot, run, runTool, say } from './process.js'

/** @typedef {{ version?: string, packages?: Record<string, { version?: string, optional?: boolean }> }} Manifest */

const buildInputs = [
  'src',
  'templates',
  'packaging',
  'scripts/build',
  'electron.vite.config.ts',
  'package.json',
  'package-lock.json',
]
const buildOutputs = ['out/main/index.cjs', 'out/preload/index.cjs', 'out/renderer/index.html']

/** @param {string} path @returns {Manifest} */
const readManifest = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {})

/** Whether every locked package is there in its version. @param {string} root @returns {boolean} */
export function hasPackages(root) {
  const folder = join(root, 'node_modules')
  // A link means that the folder is shared with another checkout, and not ours to replace.
  if (lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return true
  // npm writes this last, so an install that was broken off lacks it.
  if (!existsSync(join(folder, '.package-lock.json'))) return false
  return Object.entries(readManifest(join(root, 'package-lock.json')).packages ?? {}).every(
    ([path, { version, optional }]) =>
      path === '' || optional || readManifest(join(root, path, 'package.json')).version === version,
  )
}

/** A folder's own time counts too, as it shows a deleted file. @param {string} path @returns {number} */
function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))))
}

/** @param {string} root @returns {boolean} */
export function hasFreshBuild(root) {
  /** @param {string[]} paths */
  const times = (paths) => paths.map((path) => lastChange(join(root, path)))
  return Math.min(...times(buildOutputs)) > Math.max(...times(buildInputs))
}

export function ensurePackages() {
  if (hasPackages(projectRoot)) return
  say('Installing npm packages…')
  // A global install from git prepares its clone with the global setting still on.
  run('npm', [
    'ci',
    '--global=false',
    `--prefix=${projectRoot}`,
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ])
}

export function build() {
  ensurePackages()
  say('Building…')
  runTool('electron-vite', ['build', '--logLevel', 'warn'])
}

export function ensureBuild() {
  ensurePackages()
  if (!hasFreshBuild(projectRoot)) build()
}
