import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { execFileSync } from 'node:child_process'
import { basename, dirname, join } from 'node:path'
import { hasCommand, run, say } from '../setup/process.js'
import { fallbackVersion } from '../setup/fallback-runtime.js'

/** @typedef {{ version: string, description: string, isFallback: boolean }} Release */

export const desktopEntry = 'zz-bytescope.desktop'

const debianArch = process.arch === 'x64' ? 'amd64' : process.arch
const libraries = ['libgtk-3-0t64 | libgtk-3-0', 'libasound2t64 | libasound2', 'libnss3', 'libgbm1']

/** @param {Release} release @returns {string} */
const runtimeTag = ({ isFallback }) => (isFallback ? `+old-electron-${fallbackVersion}` : '')

/** @param {Release} release @param {string} root @returns {string} */
function controlFile({ version, description, isFallback }, root) {
  const lines = [
    'Package: bytescope',
    // A tilde sorts first, so the same version on the current runtime counts as an upgrade.
    `Version: ${version.replace('-', '~')}${isFallback ? '~oldelectron' : ''}`,
    `Architecture: ${debianArch}`,
    'Maintainer: The Bytescope authors',
    `Installed-Size: ${parseInt(execFileSync('du', ['-sk', root], { encoding: 'utf8' }))}`,
    `Depends: ${libraries.join(', ')}`,
    'Section: devel',
    'Priority: optional',
    `Description: ${description}`,
    ' It shows what a file is, how it is built and what is wrong with it, and',
    ' edits, slices and exports it.',
    ...(isFallback
      ? [' .', ` This build runs on Electron ${fallbackVersion}, which gets no security fixes.`]
      : []),
  ]
  return `${lines.join('\n')}\n`
}

/** The desktop entry and the icons, laid out as under /usr/share. @param {string} share @returns {void} */
function addDesktopFiles(share) {
  cpSync(join('packaging/linux', desktopEntry), join(share, 'applications', desktopEntry))
  cpSync('packaging/icon.svg', join(share, 'icons/hicolor/scalable/apps/bytescope.svg'))
  for (const icon of readdirSync('packaging/icons'))
    cpSync(
      join('packaging/icons', icon),
      join(share, 'icons/hicolor', basename(icon, '.png'), 'apps/bytescope.png'),
    )
}

/** @param {string} app @param {Release} release @returns {string} */
function makeDeb(app, release) {
  const root = 'dist/deb'
  const deb = `dist/bytescope_${release.version}${runtimeTag(release)}_${debianArch}.deb`
  cpSync(app, join(root, 'usr/lib/bytescope'), { recursive: true })
  addDesktopFiles(join(root, 'usr/share'))
  cpSync('LICENSE', join(root, 'usr/share/doc/bytescope/copyright'))
  for (const folder of ['usr/bin', 'DEBIAN']) mkdirSync(join(root, folder))
  symlinkSync('../lib/bytescope/bin/bytescope', join(root, 'usr/bin/bytescope'))
  writeFileSync(join(root, 'DEBIAN/control'), controlFile(release, root))
  run('chmod', ['-R', 'u=rwX,go=rX', root])
  // Where users may not make namespaces, Chromium's sandbox needs this helper to run as root.
  chmodSync(join(root, 'usr/lib/bytescope/chrome-sandbox'), 0o4755)
  run('dpkg-deb', ['--root-owner-group', '-Zxz', '-z2', '--build', root, deb])
  rmSync(root, { recursive: true })
  return deb
}

/** @param {string} app @param {Release} release @returns {string} */
function makeTarball(app, release) {
  const name = `bytescope-${release.version}${runtimeTag(release)}-linux-${process.arch}`
  const folder = join(dirname(app), name)
  renameSync(app, folder)
  addDesktopFiles(join(folder, 'share'))
  run('tar', [
    '--owner=0',
    '--group=0',
    '--mode=u=rwX,go=rX',
    '-czf',
    `${folder}.tar.gz`,
    '-C',
    dirname(app),
    name,
  ])
  rmSync(folder, { recursive: true })
  return `${folder}.tar.gz`
}

/** Uses up electron-builder's unpacked folder. @param {Release} release @returns {string[]} the packages */
export function makeLinuxPackages(release) {
  const app = `dist/linux${process.arch === 'x64' ? '' : `-${process.arch}`}-unpacked`
  if (hasCommand('dpkg-deb')) return [makeDeb(app, release), makeTarball(app, release)]
  say('There is no dpkg-deb here, so no .deb is made.')
  return [makeTarball(app, release)]
}
