import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, truncateSync } from 'node:fs'
import { findRuntime } from '../../scripts/setup/runtime.js'
import { expect, test, type App } from '../support/app'
import { invoke, menuItem, nextWindow } from '../support/desktop'

const bounds = (app: App) =>
  app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds())

test('a tab moves to a new window with its edits, history and place', async ({ launch, scratch }) => {
  const path = scratch.file('moved.bin', Buffer.alloc(100_000))
  const app = await launch([scratch.file('stays.bin', 'stays'), path])
  await expect(app.tabs).toHaveCount(2)
  await app.ready()
  await expect.poll(() => menuItem(app, 'edit.undo')).toMatchObject({ enabled: false })
  await app.goTo(90_000)
  await app.page.keyboard.type('ab')
  await app.expectBytes(90_000, 'AB')
  await expect.poll(() => menuItem(app, 'edit.undo')).toMatchObject({ enabled: true })

  const second = await nextWindow(app, () => app.command('window.moveTab'))
  await expect(app.tabs).toHaveText([/stays\.bin/])
  await second.expectBytes(90_000, 'AB')
  await expect.poll(() => menuItem(app, 'window.moveTab')).toMatchObject({ enabled: false })
  await second.command('edit.undo')
  await second.expectBytes(90_000, '00')
  await second.command('edit.redo')
  await second.expectBytes(90_000, 'AB')
  await second.command('file.save')
  await expect.poll(() => readFileSync(path)[90_000]).toBe(0xab)

  await Promise.all([second.page.waitForEvent('close'), second.command('window.close')])
  await expect
    .poll(() => menuItem(app, 'edit.undo'), 'the menus follow the window')
    .toMatchObject({ enabled: false })
  await app.expectBytes(0, '73 74')
})

test('a window opens where the last one was, but never off screen', async ({ launch, scratch }) => {
  mkdirSync(scratch.path('user-data'))
  const lost = { bounds: { x: 50_000, y: -9000, width: 30_000, height: 650 }, maximized: false }
  scratch.file('user-data/window.json', JSON.stringify({ version: 1, data: lost }))
  const first = await launch()
  const area = await first.electron.evaluate(({ screen }) => screen.getPrimaryDisplay().workArea)
  const found = await bounds(first)
  expect(found).toMatchObject({ x: area.x, y: area.y, height: 650 })
  expect(found.width).toBeLessThanOrEqual(area.width)

  const place = { x: area.x + 40, y: area.y + 30, width: 940, height: 620 }
  await first.electron.evaluate(
    ({ BrowserWindow }, place) => BrowserWindow.getAllWindows()[0].setBounds(place),
    place,
  )
  await expect.poll(() => bounds(first)).toEqual(place)
  await first.electron.close()
  expect(await bounds(await launch())).toEqual(place)
})

test('the system hears of edits, the file and progress, and About names the runtime', async ({
  launch,
  scratch,
}) => {
  const path = scratch.file('large.bin', '')
  truncateSync(path, 2 ** 36)
  const app = await launch([path])
  await app.electron.evaluate(({ BrowserWindow }) => {
    globalThis.told = {}
    for (const method of ['setDocumentEdited', 'setRepresentedFilename', 'setProgressBar'])
      BrowserWindow.getAllWindows()[0][method] = (value) => (globalThis.told[method] = value)
  })
  const told = () => app.electron.evaluate(() => globalThis.told)
  await app.ready()
  await app.page.keyboard.type('ff')
  await expect.poll(told).toMatchObject({ setDocumentEdited: true, setRepresentedFilename: path })

  await app.command('panel.hashes')
  await app.page.getByRole('button', { name: 'Compute' }).click()
  await expect.poll(async () => (await told()).setProgressBar).toBeGreaterThanOrEqual(0)
  await app.page.getByRole('button', { name: 'Stop', exact: true }).click()
  // Work of other panels would keep the bar showing.
  await app.answerQuestions("Don't Save")
  await app.command('file.close')
  await expect
    .poll(told)
    .toEqual({ setDocumentEdited: false, setRepresentedFilename: '', setProgressBar: -1 })

  await app.command('help.about')
  const about = app.page.getByRole('dialog', { name: 'About Bytescope' })
  await expect(about).toContainText(
    `Electron ${await app.electron.evaluate(() => process.versions.electron)}`,
  )
  await expect(about.getByText('old fallback runtime')).toHaveCount(findRuntime()!.isFallback ? 1 : 0)
})

test('a reply never overtakes the events that its call sent', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.bin', 'a')])
  await app.ready()
  const id = (await invoke(app, 'workspace.get', {})).activeId
  const heardByEachReply = await app.page.evaluate(async (id) => {
    let heard = 0
    window.bytescope.listen((push) => push.name === 'document.changed' && heard++)
    const counts: number[] = []
    for (let index = 0; index < 50; index++) {
      const edit = { id, range: { offset: 0, length: 1 }, bytes: Uint8Array.of(index), label: 'Edit' }
      await window.bytescope.invoke(2e6 + index, 'editing.edit', edit)
      counts.push(heard)
    }
    return counts
  }, id)
  expect(heardByEachReply).toEqual(Array.from({ length: 50 }, (_, index) => index + 1))
})

test('with real keys, the menus work and a shortcut runs once', async ({ launch }) => {
  const xdotool = (...args: string[]) => spawnSync('xdotool', args).status
  test.skip(process.platform !== 'linux' || xdotool('version') !== 0, 'It needs xdotool.')
  const app = await launch()
  const id = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].getNativeWindowHandle().readUInt32LE(),
  )
  await expect.poll(() => menuItem(app, 'file.quit')).toBeTruthy()
  await app.electron.evaluate(({ Menu }) => {
    Menu.getApplicationMenu()!.items[0].submenu!.once('menu-will-show', () => (globalThis.menuShown = true))
  })
  xdotool('windowfocus', '--sync', String(id), 'key', 'alt+f')
  await expect.poll(() => app.electron.evaluate(() => globalThis.menuShown)).toBe(true)
  xdotool('key', 'Return')
  await expect(app.tabs).toHaveCount(1)
  xdotool('key', 'ctrl+n')
  await expect.poll(() => app.title()).toContain('Untitled 2')
  await app.ready()
  xdotool('type', 'ab')
  await expect.poll(() => app.title()).toContain('● Untitled 2')
  await expect(app.tabs).toHaveCount(2)
})
