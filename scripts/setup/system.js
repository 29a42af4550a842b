import { spawnSync } from 'node:child_process'
import { hasCommand, isRoot, run, say } from './process.js'

/** @typedef {Record<string, string>} Tools Each command, with the Debian package that holds it. */

/** Independent programs that the tests compare with. A test whose program is missing is skipped. @type {Tools} */
export const testTools = {
  '7zr': 'p7zip',
  admesh: 'admesh',
  bzip2: 'bzip2',
  cc: 'build-essential',
  cpio: 'cpio',
  djpeg: 'libjpeg-turbo-progs',
  dtc: 'device-tree-compiler',
  flac: 'flac',
  'fc-list': 'fontconfig',
  gdb: 'gdb',
  genisoimage: 'genisoimage',
  gs: 'ghostscript',
  hexdump: 'bsdextrautils',
  hexyl: 'hexyl',
  lame: 'lame',
  mke2fs: 'e2fsprogs',
  'mkfs.fat': 'dosfstools',
  mkimage: 'u-boot-tools',
  mkvmerge: 'mkvtoolnix',
  'llvm-mc': 'llvm',
  // Other programs go by the name "convert" too.
  mogrify: 'imagemagick',
  msgfmt: 'gettext',
  oggenc: 'vorbis-tools',
  openssl: 'openssl',
  pngcheck: 'pngcheck',
  python3: 'python3',
  qoiconv: 'qoi',
  qpdf: 'qpdf',
  sfdisk: 'fdisk',
  tiffcp: 'libtiff-tools',
  sqlite3: 'sqlite3',
  srec_cat: 'srecord',
  strace: 'strace',
  strings: 'binutils',
  tcpdump: 'tcpdump',
  unzip: 'unzip',
  xdotool: 'xdotool',
  xxd: 'xxd',
  zic: 'libc-bin',
  zip: 'zip',
  xz: 'xz-utils',
  zstd: 'zstd',
}

/** What the benchmarks measure against. @type {Tools} */
export const benchPeers = { ...testTools, binwalk: 'binwalk', fq: 'fq', rg: 'ripgrep' }

let listsUpdated = false

/** @param {string[]} packages @param {string} purpose @returns {void} */
function install(packages, purpose) {
  const command = `apt-get install -y --no-install-recommends ${packages.join(' ')}`
  if (!isRoot || !hasCommand('apt-get'))
    throw new Error(`Missing for ${purpose}. On Debian or Ubuntu, run:\n  sudo ${command}`)
  say(`Installing for ${purpose}: ${packages.join(', ')}…`)
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  if (!listsUpdated) run('apt-get', ['update', '-qq'], { env })
  listsUpdated = true
  run('apt-get', [...command.split(' ').slice(1), '-qq'], { env })
}

/** @param {Tools} tools @param {string} purpose @returns {void} */
export function ensureTools(tools, purpose) {
  const missing = Object.keys(tools).filter((command) => !hasCommand(command))
  if (missing.length > 0) install([...new Set(missing.map((command) => tools[command]))], purpose)
}

/** For what can be done without: says what is missing, and goes on. @param {() => unknown} step */
export async function ifPossible(step) {
  try {
    await step()
  } catch (error) {
    say(error instanceof Error ? error.message : String(error))
  }
}

/** @param {string} executable @returns {void} */
export function ensureLibraries(executable) {
  if (process.platform !== 'linux') return
  if (!spawnSync('ldd', [executable], { encoding: 'utf8' }).stdout?.includes('not found')) return
  // Debian 13 and Ubuntu 24.04 renamed some libraries, and this one's old name is ambiguous there.
  const suffix = spawnSync('dpkg', ['-s', 'libssl3t64']).status === 0 ? 't64' : ''
  install([`libgtk-3-0${suffix}`, `libasound2${suffix}`, 'libnss3', 'libgbm1'], "Electron's libraries")
}

export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)

/** Wraps a command in Xvfb where there is no display. @param {string[]} commandLine @returns {string[]} */
export function withDisplay(commandLine) {
  if (hasDisplay()) return commandLine
  ensureTools({ 'xvfb-run': 'xvfb', xauth: 'xauth' }, 'a virtual display')
  return ['xvfb-run', '--auto-servernum', '--server-args=-screen 0 1920x1200x24', ...commandLine]
}
