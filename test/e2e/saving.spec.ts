import * as fs from 'node:fs'
import AxeBuilder from '@axe-core/playwright'
import { expect, test } from '../support/app'
import { writeHugeFile } from '../support/huge-file'
import { bannerOf, logFolders, openPaths, quit, typeHex } from '../support/saving-app'

const MiB = 2 ** 20
const text = (path: string) => fs.readFileSync(path, 'latin1')

function patch(path: string, bytes: string, position: number) {
  const fd = fs.openSync(path, 'r+')
  fs.writeSync(fd, bytes, position)
  fs.closeSync(fd)
}

function head(path: string, length: number) {
  const fd = fs.openSync(path, 'r')
  const bytes = Buffer.alloc(length)
  fs.readSync(fd, bytes, 0, length, 0)
  fs.closeSync(fd)
  return bytes.toString('latin1')
}

test('saves a large file in place, while undo and a slice keep the old bytes', async ({
  launch,
  scratch,
}) => {
  const path = writeHugeFile(scratch.path('large.bin'), { head: 'abcdef' })
  const { ino } = fs.statSync(path)
  const app = await launch([path])
  await app.ready()
  await app.select(0, 4)
  await app.command('slice.open')
  await expect(app.tabs).toHaveCount(2)
  await app.tabs.first().click()
  await app.goTo(0)
  await typeHex(app, '5859')
  await app.save()
  expect(head(path, 6)).toBe('XYcdef')
  expect(fs.statSync(path)).toMatchObject({ ino, size: 2 ** 40 })

  await app.tabs.last().click()
  await app.expectBytes(0, '61 62 63 64')
  await app.tabs.first().click()
  await app.ready()
  await app.page.keyboard.press('ControlOrMeta+z')
  await app.expectBytes(0, '61 62 63')
  await app.save()
  expect(head(path, 6)).toBe('abcdef')
  await expect(bannerOf(app)).toBeHidden()
})

test('knows an open file by any name, and lets go of it on close', async ({ launch, scratch }) => {
  const path = scratch.file('a.bin', 'abcd')
  fs.linkSync(path, scratch.path('hard.bin'))
  fs.symlinkSync(path, scratch.path('soft.bin'))
  const app = await launch([
    path,
    scratch.file('b.bin', 'b'),
    scratch.path('hard.bin'),
    scratch.path('soft.bin'),
  ])
  await expect.poll(() => app.title()).toBe('a.bin — Bytescope')
  await expect(app.tabs).toHaveText(['a.bin', 'b.bin'])

  await typeHex(app, '58')
  await app.answerSaveDialog(scratch.path('hard.bin'))
  await app.command('file.saveAs')
  await expect.poll(() => app.title()).toBe('hard.bin — Bytescope')
  expect(text(path)).toBe('Xbcd')

  await typeHex(app, '59')
  await app.answerSaveDialog(scratch.path('copy.bin'))
  await app.command('file.saveAs')
  await expect.poll(() => app.title()).toBe('copy.bin — Bytescope')
  expect([text(path), text(scratch.path('copy.bin'))]).toEqual(['Xbcd', 'XYcd'])

  await typeHex(app, '5a')
  await app.answerQuestions('Cancel')
  await app.command('file.close')
  await expect.poll(() => app.questions()).toEqual(['Save the changes to copy.bin?'])
  await expect(app.tabs).toHaveCount(2)
  await app.answerQuestions('Save')
  await app.command('file.close')
  await expect(app.tabs).toHaveText(['b.bin'])
  expect(text(scratch.path('copy.bin'))).toBe('XYZd')
  if (process.platform !== 'linux') return
  const stillOpen = async () =>
    (await openPaths(app)).filter((open) => open.includes('.bin') && open.startsWith(scratch.folder))
  await expect.poll(stillOpen, { timeout: 4000 }).toEqual([scratch.path('b.bin')])
})

test('keeps the bytes of a tab whose file another tab is saved over', async ({ launch, scratch }) => {
  const [victim, other] = [scratch.file('a.bin', 'abcd'), scratch.file('b.bin', 'xy')]
  const app = await launch([victim, other])
  await expect.poll(() => app.title()).toBe('b.bin — Bytescope')
  await app.answerSaveDialog(victim)
  await app.command('file.saveAs')
  await expect(app.tabs).toHaveText(['a.bin', 'a.bin'])
  await app.tabs.first().click()
  await expect(bannerOf(app)).toContainText('still has the earlier bytes')
  await app.expectBytes(0, '61 62 63 64')
  expect([text(victim), await app.title()]).toEqual(['xy', '● a.bin — Bytescope'])
  await app.answerQuestions('Reload')
  await bannerOf(app).getByRole('button', { name: 'Reload…' }).click()
  await app.expectBytes(0, '78 79')
  await expect(bannerOf(app)).toBeHidden()
})

test('follows what other programs do to a small file', async ({ launch, scratch }) => {
  const path = scratch.file('a.bin', 'abcdefgh')
  const app = await launch([path])
  await app.ready()
  await app.goTo(4)
  fs.writeFileSync(path, 'ABCDEFGHIJ')
  await app.expectBytes(7, '48 49 4A')
  await expect(app.status).toContainText('Offset 0x4')

  await typeHex(app, '2a')
  await app.expectBytes(4, '2A')
  fs.writeFileSync(path, 'xy')
  await app.answerQuestions('Cancel')
  await app.command('file.save')
  await expect.poll(() => app.questions()).toEqual(['a.bin has been changed by another program.'])
  await expect(bannerOf(app)).toContainText('This tab still has your version')
  expect(text(path)).toBe('xy')
  const { violations } = await new AxeBuilder({ page: app.page })
    .setLegacyMode()
    .include('.file-banner')
    .analyze()
  expect(violations).toEqual([])
  await app.answerQuestions('Overwrite')
  await bannerOf(app).getByRole('button', { name: 'Keep Mine…' }).click()
  await expect(bannerOf(app)).toBeHidden()
  expect(text(path)).toBe('ABCD*FGHIJ')

  fs.rmSync(path)
  await expect(bannerOf(app)).toContainText('deleted or moved')
  await bannerOf(app).getByRole('button', { name: 'Save', exact: true }).click()
  await expect(bannerOf(app)).toBeHidden()
  expect(text(path)).toBe('ABCD*FGHIJ')
})

test('never saves a mix of a large file that changed under its edits', async ({ launch, scratch }) => {
  const path = scratch.file('large.bin', 'abcdef')
  fs.truncateSync(path, 64 * MiB)
  const app = await launch([path])
  await typeHex(app, '58')
  patch(path, 'Q', 3)
  await app.command('file.save')
  await expect(app.messages).toContainText('nothing was saved')
  expect(head(path, 6)).toBe('abcQef')
  await app.answerQuestions('Reapply')
  await bannerOf(app).getByRole('button', { name: 'Reapply Edits' }).click()
  await app.expectBytes(0, '58 62 63 51')
  expect(await app.questions()).toEqual([expect.stringContaining('may have changed bytes')])
  await app.save()
  expect(head(path, 6)).toBe('XbcQef')
})

test('works on a file that grows, and follows its end', async ({ launch, scratch }) => {
  const path = scratch.file('a.log', Buffer.alloc(8192, 'a'))
  const app = await launch([path])
  await app.ready()
  fs.appendFileSync(path, Buffer.alloc(8192, 'b'))
  await expect(bannerOf(app)).toContainText('This tab shows its first 8,192 bytes')
  await bannerOf(app).getByRole('button', { name: 'Follow' }).click()
  await app.expectBytes(16_383, '62')
  fs.appendFileSync(path, Buffer.alloc(8192, 'c'))
  await app.expectBytes(24_575, '63')

  await app.goTo(0)
  fs.appendFileSync(path, Buffer.alloc(8192, 'd'))
  await expect(app.status).toContainText('32 KiB')
  await app.expectBytes(0, '61')
  await bannerOf(app).getByRole('button', { name: 'Stop' }).click()
  await expect(bannerOf(app)).toBeHidden()

  await typeHex(app, '58')
  fs.appendFileSync(path, 'e')
  await app.answerQuestions('Cancel')
  await app.command('file.save')
  await expect.poll(() => app.questions()).toEqual(['a.log has been added to by another program.'])
  await bannerOf(app).getByRole('button', { name: 'Reapply Edits' }).click()
  await expect(bannerOf(app)).toContainText('reapplied')
  await app.save()
  expect(text(path)).toMatch(/^Xa+b+c+d+e$/)
})

test('asks before it closes the only copy of a deleted file', async ({ launch, scratch }) => {
  const paths = [scratch.file('a.bin', 'aa'), scratch.file('b.bin', 'bb')]
  const app = await launch(paths)
  await expect(app.tabs).toHaveCount(2)
  await app.answerQuestions('Save')
  fs.rmSync(paths[1])
  await app.command('file.close')
  await expect(app.tabs).toHaveCount(1)
  expect(await app.questions()).toEqual(['Save b.bin before closing?'])
  fs.rmSync(paths[0])
  await quit(app)
  expect(paths.map(text)).toEqual(['aa', 'bb'])
})

test('shows the progress of a long save, and cancels it without a trace', async ({ launch, scratch }) => {
  fs.mkdirSync(scratch.path('files'))
  const path = writeHugeFile(scratch.path('files/huge.bin'), { head: 'abc' })
  const app = await launch([path])
  await app.ready()
  await app.page.keyboard.press('Insert')
  await typeHex(app, '58')
  await app.command('file.save')
  await app.status.getByRole('button', { name: 'Cancel: Saving huge.bin' }).click()
  await expect(app.status).not.toContainText('Saving')
  expect(fs.readdirSync(scratch.path('files'))).toEqual(['huge.bin'])
  expect(head(path, 3)).toBe('abc')
  await app.expectBytes(0, '58 61 62')
  expect(await app.title()).toContain('●')
})

test('opens a read-only file read-only, and saves it under another name', async ({ launch, scratch }) => {
  const path = scratch.file('locked.bin', 'abcd')
  fs.chmodSync(path, 0o444)
  const app = await launch([path])
  await app.ready()
  await expect(bannerOf(app)).toContainText('You cannot write to this file')
  await app.page.keyboard.type('5')
  await expect(app.messages).toContainText('read-only')
  await bannerOf(app).getByRole('button', { name: 'Edit a Copy' }).click()
  await expect(bannerOf(app)).toBeHidden()
  await typeHex(app, '58')
  await app.answerQuestions('Save As…')
  await app.answerSaveDialog(scratch.path('free.bin'))
  await app.save()
  expect([text(path), text(scratch.path('free.bin'))]).toEqual(['abcd', 'Xbcd'])
  await app.command('file.readOnly')
  await expect(bannerOf(app)).toContainText('Editing is switched off')
})

test('asks before a window closes or the app quits, and leaves nothing to recover', async ({
  launch,
  scratch,
}) => {
  const paths = [scratch.file('a.bin', 'aa'), scratch.file('b.bin', 'bb')]
  const app = await launch(paths)
  await expect(app.tabs).toHaveCount(2)
  await typeHex(app, '58')
  await app.answerQuestions('Cancel')
  await app.command('window.close')
  await expect.poll(() => app.questions()).toEqual(['Save the changes to b.bin?'])
  await app.tabs.first().click()
  await typeHex(app, '59')
  await app.command('file.quit')
  await expect.poll(async () => (await app.questions())[1]).toBe('Save the changes to 2 documents?')
  await expect.poll(() => logFolders(scratch)).toHaveLength(2)
  await app.answerQuestions('Save All')
  await quit(app)
  expect(paths.map(text)).toEqual(['Ya', 'Xb'])
  expect(logFolders(scratch)).toEqual([])

  const again = await launch([paths[0]])
  await typeHex(again, '5a')
  await expect.poll(() => logFolders(scratch)).toHaveLength(1)
  await again.answerQuestions("Don't Save")
  await quit(again)
  expect(text(paths[0])).toBe('Ya')
  expect(logFolders(scratch)).toEqual([])
})
