import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, test } from '../support/app'
import {
  bannerOf,
  expectLogged,
  logFolders,
  loggedStates,
  quit,
  recoveryFolder,
  typeHex,
} from '../support/saving-app'
import { placeStoredData } from '../support/stored-data'

const text = (path: string) => fs.readFileSync(path, 'latin1')

test('brings back files, slices and untitled documents after a kill', async ({ launch, scratch }) => {
  const [plain, edited] = [scratch.file('plain.bin', 'plain'), scratch.file('edited.bin', 'abcdefgh')]
  const first = await launch([plain, edited])
  await expect(first.tabs).toHaveCount(2)
  await first.ready()
  await first.select(2, 4)
  await first.command('slice.open')
  await expect(first.tabs).toHaveCount(3)
  await typeHex(first, '53')
  await first.command('file.new')
  await expect(first.tabs).toHaveCount(4)
  await typeHex(first, '4e4557')
  await first.tabs.nth(1).click()
  await first.goTo(1)
  await first.page.keyboard.press('Insert')
  await typeHex(first, '2b2b')
  await expectLogged(scratch, 'edited.bin', '2b')
  await expect.poll(() => loggedStates(scratch).find(({ tab }) => tab.active)?.tab.place?.cursor).toBe(3)
  const names = await first.tabs.allInnerTexts()
  await first.kill()
  expect(text(edited)).toBe('abcdefgh')

  const app = await launch([edited])
  await expect(app.tabs).toHaveText(names)
  await expect(bannerOf(app)).toContainText('Recovered')
  await app.expectBytes(0, '61 2B 2B 62 63')
  await expect(app.status).toContainText('Offset 0x3')
  await app.ready()
  await app.save()
  expect(text(edited)).toBe('a++bcdefgh')
  await expect(bannerOf(app)).toBeHidden()
  // The slice must not depend on the file as it was before that save.
  await expect
    .poll(() => loggedStates(scratch).find(({ tab }) => tab.name === 'edited.bin')?.tab.unsaved)
    .toBe(false)
  await app.kill()

  const last = await launch()
  await expect(last.tabs).toHaveText(names)
  await last.tabs.nth(2).click()
  await last.expectBytes(0, '53 64 65 66')
  await expect(bannerOf(last)).toContainText('Recovered.')
  await last.tabs.nth(3).click()
  await last.expectBytes(0, '4E 45 57')
})

test('says when a file has changed or gone since the crash, and keeps the edits', async ({
  launch,
  scratch,
}) => {
  const [changed, gone] = [scratch.file('changed.bin', 'abcd'), scratch.file('gone.bin', 'mnop')]
  const first = await launch([changed, gone])
  await expect(first.tabs).toHaveCount(2)
  await typeHex(first, '58')
  await first.tabs.first().click()
  await typeHex(first, '59')
  await expectLogged(scratch, 'gone.bin', '58')
  await expectLogged(scratch, 'changed.bin', '59')
  await first.kill()
  fs.writeFileSync(changed, 'ABCDE')
  fs.renameSync(gone, scratch.path('elsewhere.bin'))
  const damaged = join(recoveryFolder(scratch), '00000000-0000-0000-0000-000000000000')
  fs.mkdirSync(damaged)
  fs.writeFileSync(join(damaged, 'log'), 'not a log\n')

  const app = await launch()
  await expect(app.messages).toContainText('A recovery log is damaged. It is kept as')
  await expect(bannerOf(app)).toContainText('changed.bin has changed since')
  await app.expectBytes(0, '59 42 43 44 45')
  await app.answerQuestions('Overwrite')
  await app.ready()
  await app.save()
  expect(await app.questions()).toEqual(['changed.bin has been changed by another program.'])
  expect(text(changed)).toBe('YBCDE')
  await app.tabs.last().click()
  await expect(bannerOf(app)).toContainText('gone.bin is missing')
  await app.expectBytes(0, '58')
  await quit(app)
  expect(logFolders(scratch).filter((folder) => folder.includes('set-aside'))).toHaveLength(1)

  fs.renameSync(scratch.path('elsewhere.bin'), gone)
  const last = await launch()
  await expect(last.tabs).toHaveText(['gone.bin'])
  await last.expectBytes(0, '58 6E 6F 70')
  await last.ready()
  await last.save()
  expect(text(gone)).toBe('Xnop')
})

test('opens all that version 1 stored, whole', async ({ launch, scratch }) => {
  const { userData, state } = placeStoredData(scratch.folder)
  const app = await launch([], { env: { BYTESCOPE_STATE_DIR: state } })
  await expect(app.tabs).toHaveText(['plain.bin', 'edited.bin', 'edited.bin [0xC:0x10]', 'Untitled 1'])
  await expect(bannerOf(app)).toContainText('Recovered.')
  await expect(app.status).toContainText('Offset 0x4')
  await app.ready()
  await app.save()
  expect(text(scratch.path('edited.bin'))).toBe('AB++cdhgfe-=-lmnop')
  await app.tabs.nth(2).click()
  await app.expectBytes(0, '53 6E 6F 70')
  await app.tabs.nth(3).click()
  await app.expectBytes(0, '4E 45 57')
  await app.tabs.first().click()
  await app.command('panel.bookmarks')
  await expect(app.page.getByRole('listbox', { name: 'Bookmarks' })).toHaveText(/0x6\s*5 bytes\s*second word/)

  const look = await app.electron.evaluate(({ BrowserWindow, nativeTheme }) => ({
    theme: nativeTheme.themeSource,
    width: BrowserWindow.getAllWindows()[0].getBounds().width,
  }))
  expect(look).toEqual({ theme: 'dark', width: 1000 })
  expect(fs.readdirSync(userData, { recursive: true }).join()).not.toContain('set-aside')

  // Restored tabs add their own files to the recent list, so that is looked at without them.
  const bare = placeStoredData(scratch.path('bare')).userData
  fs.rmSync(join(bare, 'recovery'), { recursive: true })
  const empty = await launch([], { userData: bare })
  await expect(empty.page.locator('.shell')).toContainText(/edited\.bin.*plain\.bin/)
})

test('reloads a crashed window with its edits, history and place', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.bin', 'abcd')])
  await typeHex(app, '5859')
  await expect.poll(() => loggedStates(scratch)[0]?.tab?.place?.cursor).toBe(2)
  await app.electron.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]
    process.kill(webContents.getOSProcessId(), 'SIGKILL')
    return new Promise((resolve) => webContents.once('did-finish-load', () => resolve(null)))
  })

  // Playwright gives up on a page that has crashed, so the main process looks at it.
  const shown = () =>
    app.electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText'),
    )
  await expect.poll(shown).toContain('The window crashed and has been reloaded')
  await expect.poll(shown).toMatch(/58\s*59\s*63\s*64/)
  await expect.poll(shown).toContain('Offset 0x2')
  await app.command('edit.undo')
  await expect.poll(shown).toMatch(/61\s*62\s*63\s*64/)
})
