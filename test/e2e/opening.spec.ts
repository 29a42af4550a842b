import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import AxeBuilder from '@axe-core/playwright'
import { expect, test, type App } from '../support/app'
import { dragOver, drop, launchAgain, menuItem, nextWindow } from '../support/desktop'

const expectTabs = (app: App, names: string[]) =>
  expect(app.tabs)
    .toContainText(names)
    .then(() => expect(app.tabs).toHaveCount(names.length))

const violations = async ({ page }: App) =>
  (await new AxeBuilder({ page }).setLegacyMode().analyze()).violations

test('a first and a second launch open their arguments, each from its own folder', async ({
  launch,
  scratch,
}) => {
  const userData = scratch.path('user-data')
  mkdirSync(scratch.path('other'))
  for (const name of [
    'with space.bin',
    '-dash.bin',
    'other/größe 名.bin',
    'other/--long',
    'other/50% #1.bin',
  ])
    scratch.file(name, name)
  const app = await launch(['with space.bin', '-dash.bin'], { cwd: scratch.folder })
  await expectTabs(app, ['with space.bin', '-dash.bin'])

  const uri = pathToFileURL(scratch.path('other/50% #1.bin')).href
  const args = ['größe 名.bin', 'missing.bin', uri, '--', '--long']
  expect(await launchAgain(args, { userData, cwd: scratch.path('other') })).toBe(0)
  await expectTabs(app, ['with space.bin', '-dash.bin', 'größe 名.bin', '50% #1.bin', '--long'])
  await expect(app.messages).toContainText(`Cannot open ${scratch.path('other/missing.bin')}`)
  expect(app.electron.windows()).toHaveLength(1)
})

test('a second launch hands over more names than fit in one message', async ({ launch, scratch }) => {
  const app = await launch()
  const names = Array.from({ length: 201 }, (_, index) => `${'long name '.repeat(12)}${index}.bin`)
  const paths = names.map((name) => scratch.file(name, name))
  expect(await launchAgain(paths, { userData: scratch.path('user-data') })).toBe(0)
  await expectTabs(app, names.slice(0, 200))
  await expect(app.messages).toContainText('Opening the first 200 of 201 files')
  expect(readdirSync(scratch.path('user-data/open-lists'))).toEqual([])
})

test('open-file works before ready, after it, and with no window open', async ({ scratch, launch }) => {
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => scratch.file(`${name}.bin`, name))
  // Plays macOS: the events come once the app's script has run, and the app outlives its last window.
  // Given ahead of the app's folder, this script is what Electron runs.
  const coldStart = scratch.file(
    'cold-start.cjs',
    `const { app } = require('electron')
     process.argv.pop()
     require(${JSON.stringify(resolve('out/main/index.cjs'))})
     app.removeAllListeners('window-all-closed').on('window-all-closed', () => undefined)
     globalThis.wasReady = app.isReady()
     globalThis.openFile = (path) => app.emit('open-file', { preventDefault() {} }, path)
     for (const path of ${JSON.stringify([a, b])}) openFile(path)`,
  )
  const app = await launch([], { flags: [coldStart] })
  expect(await app.electron.evaluate(() => globalThis.wasReady)).toBe(false)
  await expectTabs(app, ['a.bin', 'b.bin'])
  const openFiles = (...paths: string[]) =>
    app.electron.evaluate((_, paths) => paths.forEach(globalThis.openFile), paths)
  await openFiles(c)
  await expectTabs(app, ['a.bin', 'b.bin', 'c.bin'])

  // The page goes a moment before its window and that window's menus.
  const close = async ({ page }: App) => {
    await Promise.all([page.waitForEvent('close'), app.command('window.close')])
    const isGone = () =>
      app.electron.evaluate(
        ({ BrowserWindow, Menu }) =>
          BrowserWindow.getAllWindows().length === 0 &&
          !Menu.getApplicationMenu()?.getMenuItemById('window.close')?.enabled,
      )
    await expect.poll(isGone).toBe(true)
  }
  await close(app)
  const second = await nextWindow(app, () => openFiles(d, a))
  await expectTabs(second, ['d.bin', 'a.bin'])
  expect(app.electron.windows()).toHaveLength(1)

  await close(second)
  const third = await nextWindow(app, () => app.electron.evaluate(({ app }) => app.emit('activate')))
  await expect(third.page.getByRole('button', { name: /Open…/ })).toBeVisible()

  await close(third)
  await expectTabs(await nextWindow(app, () => app.command('file.new')), ['Untitled'])
})

test('dropped files open, and a dropped folder is listed to choose from', async ({ launch, scratch }) => {
  const app = await launch()
  const hint = () => app.page.evaluate(() => getComputedStyle(document.body, '::after').content)
  const letGo = await dragOver(app, { files: [scratch.file('one.bin', '1'), scratch.file('two.bin', '2')] })
  expect(await hint()).toBe('"Drop to open"')
  await letGo()
  await expectTabs(app, ['one.bin', 'two.bin'])
  await app.expectBytes(0, '32')
  expect(await hint()).toBe('none')

  mkdirSync(scratch.path('dumps/deep'), { recursive: true })
  await drop(app, { files: [scratch.path('dumps')] })
  await expect(app.messages).toContainText('There are no files in dumps.')

  for (const name of ['part10.bin', 'part2.bin', 'notes.txt', 'deep/part1.bin'])
    scratch.file(`dumps/${name}`, name)
  await drop(app, { files: [scratch.path('dumps')] })
  const dialog = app.page.getByRole('dialog', { name: 'Open from dumps' })
  await expect(dialog.getByRole('option')).toHaveText([/^notes/, /^part2/, /^part10/, /^deep.part1/])
  expect(await violations(app)).toEqual([])
  await app.page.keyboard.type('part')
  for (const key of ['ArrowDown', 'Space', 'End', 'Space', 'Enter']) await app.page.keyboard.press(key)
  await expectTabs(app, ['one.bin', 'two.bin', 'part2.bin', 'part1.bin'])

  await drop(app, { files: [scratch.path('dumps')] })
  await dialog.getByRole('option', { name: /notes/ }).dblclick()
  await expectTabs(app, ['one.bin', 'two.bin', 'part2.bin', 'part1.bin', 'notes.txt'])
})

test('pasted and dropped data with no path becomes an unsaved document', async ({ launch, scratch }) => {
  const app = await launch()
  await app.electron.evaluate(({ clipboard }) => clipboard.writeText('pasted'))
  await app.page.keyboard.press('ControlOrMeta+v')
  await expectTabs(app, ['Pasted text.txt'])
  await app.expectBytes(0, '70 61 73 74 65 64')

  await drop(app, { text: 'é' })
  await expectTabs(app, ['Pasted text.txt', 'Dropped text.txt'])
  await app.expectBytes(0, 'C3 A9')

  // Several parts and a short last one, under a name that must not become a path.
  const size = 2.5 * 2 ** 20
  await app.page.evaluate((size) => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(
      new File([Uint8Array.from({ length: size }, (_, index) => index % 251)], '../image.raw'),
    )
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
  }, size)
  await expect.poll(() => app.title()).toBe('● _image.raw — Bytescope')
  await app.answerSaveDialog(scratch.path('saved.raw'))
  await app.save()
  const expected = Uint8Array.from({ length: size }, (_, index) => index % 251)
  expect(readFileSync(scratch.path('saved.raw')).equals(expected)).toBe(true)
  await expect.poll(async () => (await menuItem(app, 'file.recent.0'))?.label).toContain('saved.raw')
})

test('recent files are in the menu, the welcome view and the list of the system', async ({
  launch,
  scratch,
}) => {
  const [kept, gone] = [scratch.file('R&D.bin', 'k'), scratch.file('gone.bin', 'g')]
  const first = await launch()
  await first.electron.evaluate(({ app }) => {
    app.addRecentDocument = (path) => (globalThis.told ??= []).push(path)
  })
  await first.answerOpenDialog(kept, gone)
  await first.command('file.open')
  await expectTabs(first, ['R&D.bin', 'gone.bin'])
  expect(await first.electron.evaluate(() => globalThis.told)).toEqual([kept, gone])
  await first.electron.close()

  rmSync(gone)
  const app = await launch()
  const listed = app.page.getByRole('region', { name: 'Recent files' }).getByRole('button', { name: /\.bin/ })
  await expect(listed).toContainText(['gone.bin', 'R&D.bin'])
  expect(await violations(app)).toEqual([])
  await listed.first().click()
  await expect(app.messages).toContainText('there is no such file')
  await expect(listed).toHaveText([/R&D\.bin/])

  await expect.poll(async () => (await menuItem(app, 'file.recent.0'))?.label).toContain('R&&D.bin')
  await app.command('file.recent.0')
  await expectTabs(app, ['R&D.bin'])
  await app.command('file.clearRecent')
  await expect.poll(() => menuItem(app, 'file.recent.0')).toBeFalsy()
})

test('a name that is not UTF-8 is named as the cause', async ({ launch, scratch }) => {
  test.skip(process.platform !== 'linux', 'Other systems have no such names.')
  writeFileSync(Buffer.concat([Buffer.from(scratch.path('caf')), Buffer.of(0xe9)]), 'bytes')
  // As Node hands the name on.
  const app = await launch([scratch.path('caf\ufffd')])
  await expect(app.messages).toContainText('its path has bytes that are not UTF-8')
})
