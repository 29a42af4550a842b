import { spawnSync } from 'node:child_process'
import {
  chownSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { basename, join } from 'node:path'
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses'
import { chromium } from '@playwright/test'
import { findRuntime } from '../../scripts/setup/runtime.js'
import { expect, test } from '../support/app'
import type { Scratch } from '../support/scratch'
import { builtPackage, expectCommandLine, output, startApp, windowTitles } from './installed'

const entry = '/usr/share/applications/zz-bytescope.desktop'
const nobody = 65534

/** Chromium has no sandbox as root, so the app runs as a plain user whose home is the scratch folder. */
function asPlainUser({ folder, path }: Scratch) {
  chownSync(folder, nobody, nobody)
  const { DISPLAY, XAUTHORITY } = process.env
  if (XAUTHORITY) {
    copyFileSync(XAUTHORITY, path('.Xauthority'))
    chownSync(path('.Xauthority'), nobody, nobody)
  }
  const env = { DISPLAY, HOME: folder, PATH: '/usr/bin:/bin', LANG: 'C.UTF-8' }
  return { uid: nobody, gid: nobody, cwd: folder, env }
}

function rendererStatus(group: number) {
  const row = output('ps', ['-eww', '-o', 'pid=,pgid=,args='])
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .find(([, pgid, ...args]) => Number(pgid) === group && args.includes('--type=renderer'))
  return row ? readFileSync(`/proc/${row[0]}/status`, 'utf8') : ''
}

test('the .tar.gz runs from wherever it is unpacked', async ({ scratch }) => {
  const tarball = builtPackage('.tar.gz')
  expect(basename(tarball).includes('old-electron')).toBe(findRuntime()!.isFallback)
  output('tar', ['xzf', tarball, '-C', scratch.folder])
  const command = join(scratch.folder, readdirSync(scratch.folder)[0], 'bin/bytescope')
  expectCommandLine(command, { cwd: scratch.folder })
  const app = startApp(command, ['--user-data-dir=' + scratch.path('data'), 'script'], {
    cwd: scratch.folder,
  })
  try {
    await expect.poll(windowTitles).toEqual(['script — Bytescope'])
  } finally {
    await app.stop()
  }
})

test.describe('the .deb', () => {
  test.skip(process.getuid?.() !== 0, 'Installing it needs root.')
  const viewer = '/usr/share/applications/viewer-for-bytescope-test.desktop'
  let installedHere = false

  test.beforeAll(() => {
    expect(existsSync('/usr/bin/bytescope'), 'Bytescope is installed, and this test would remove it').toBe(
      false,
    )
    installedHere = true
    // A stand-in for an image viewer, with a late name and no default set for it: the hardest case.
    writeFileSync(
      viewer,
      '[Desktop Entry]\nType=Application\nName=Viewer\nExec=true %f\nMimeType=image/webp;\n',
    )
    output('update-desktop-database', [])
    defaultsBefore = imageDefaults()
    output('apt-get', ['install', '-y', '--no-install-recommends', builtPackage('.deb')])
  })

  test.afterAll(() => {
    if (!installedHere) return
    rmSync(viewer)
    output('dpkg', ['--purge', 'bytescope'])
    output('update-desktop-database', [])
    expect(['/usr/bin/bytescope', '/usr/lib/bytescope', entry].filter(existsSync)).toEqual([])
  })

  const handlersOf = (type: string) => output('gio', ['mime', type], { env: { ...process.env, LC_ALL: 'C' } })
  const imageDefaults = () =>
    ['png', 'jpeg', 'gif', 'webp', 'bmp'].map(
      (kind) => /^Default.*: (.*)/.exec(handlersOf(`image/${kind}`))?.[1],
    )
  let defaultsBefore: (string | undefined)[]

  test('is offered for its types, and displaces no image viewer', () => {
    expect(output('desktop-file-validate', [entry])).toBe('')
    for (const type of ['application/octet-stream', 'image/png', 'image/apng', 'model/stl'])
      expect(handlersOf(type)).toContain(basename(entry))
    expect(defaultsBefore.filter(Boolean)).not.toEqual([])
    expect(imageDefaults().map((now, index) => defaultsBefore[index] && now)).toEqual(defaultsBefore)
  })

  test('holds icons, notices, fuses and the sandbox helper', async () => {
    for (const icon of ['48x48/apps/bytescope.png', 'scalable/apps/bytescope.svg'])
      expect(existsSync(`/usr/share/icons/hicolor/${icon}`)).toBe(true)
    const notices = readFileSync('/usr/lib/bytescope/THIRD-PARTY-NOTICES.md', 'utf8')
    for (const name of ['libmagic', '@vue/runtime-core', 'iconv-lite', '@fontsource/jetbrains-mono'])
      expect(notices).toContain(`## ${name}`)
    expect(readdirSync('/usr/lib/bytescope/resources')).toEqual(['app.asar'])
    expect(statSync('/usr/lib/bytescope/chrome-sandbox')).toMatchObject({ uid: 0, mode: 0o104755 })

    const wire = await getCurrentFuseWire('/usr/lib/bytescope/bytescope')
    const isOn = (fuse: FuseV1Options) => String.fromCharCode(wire[fuse]) === '1'
    expect(isOn(FuseV1Options.OnlyLoadAppFromAsar)).toBe(true)
    expect(isOn(FuseV1Options.EnableNodeCliInspectArguments)).toBe(false)
    expect(isOn(FuseV1Options.EnableNodeOptionsEnvironmentVariable)).toBe(false)
    expect(isOn(FuseV1Options.GrantFileProtocolExtraPrivileges)).toBe(false)
  })

  test('has a command that needs neither Node nor a display', ({ scratch }) => {
    const user = asPlainUser(scratch)
    for (const tool of ['dirname', 'readlink', 'id']) symlinkSync(`/usr/bin/${tool}`, scratch.path(tool))
    expectCommandLine('/usr/bin/bytescope', { ...user, env: { PATH: scratch.folder } })
  })

  test('runs sandboxed, and takes a file from "gio launch" into the running app', async ({ scratch }) => {
    const user = asPlainUser(scratch)
    copyFileSync('.ci/run', scratch.path('first'))
    const app = startApp('bytescope', ['./first', '--remote-debugging-port=0'], user)
    try {
      await expect.poll(windowTitles).toEqual(['first — Bytescope'])
      await expect.poll(() => rendererStatus(app.pid)).toMatch(/^Seccomp:\s+2$/m)
      expect(rendererStatus(app.pid), 'a PID namespace of its own').toMatch(/^NSpid:\s+\d+\s+\d+/m)

      const [port] = readFileSync(scratch.path('.config/Bytescope/DevToolsActivePort'), 'utf8').split('\n')
      const [page] = (await chromium.connectOverCDP(`http://127.0.0.1:${port}`)).contexts()[0].pages()
      await expect(
        page.getByText(/shell script/i).first(),
        'libmagic, from a worker in the archive',
      ).toBeVisible()

      copyFileSync('samples/sample.png', scratch.path('zweite Datei é.png'))
      expect(
        spawnSync('gio', ['launch', entry, 'zweite Datei é.png'], { ...user, stdio: 'ignore' }).status,
      ).toBe(0)
      await expect.poll(windowTitles).toEqual(['zweite Datei é.png — Bytescope'])
      await expect(page.getByRole('tablist', { name: 'Documents' }).getByRole('tab')).toHaveCount(2)

      await page.keyboard.press('Control+Shift+P')
      await page.keyboard.type('About Bytescope')
      await page.getByRole('option', { name: /About Bytescope/ }).click()
      await expect(page.getByText(/^Electron \d+/)).toBeVisible()
      await expect(page.getByText('old fallback runtime')).toHaveCount(findRuntime()!.isFallback ? 1 : 0)
    } finally {
      await app.stop()
    }
  })
})
