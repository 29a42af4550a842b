import { readFileSync } from 'node:fs'
import { expect, test, type App } from '../support/app'

const setClipboard = (app: App, text: string) =>
  app.electron.evaluate(({ clipboard }, text) => clipboard.writeText(text), text)

const enabledInMenu = (app: App, ids: string[]) =>
  app.electron.evaluate(
    ({ Menu }, ids) => ids.filter((id) => Menu.getApplicationMenu()?.getMenuItemById(id)?.enabled),
    ids,
  )

const editingCommands = [
  ...'cut paste delete crop insertFile fill insertBytes resize combine swap'
    .split(' ')
    .map((name) => `edit.${name}`),
  ...['search.replace', 'values.edit', 'png.addText'],
]

test('no key, menu or panel edits through a view that is not on screen', async ({ launch, scratch }) => {
  const png = readFileSync('samples/sample.png')
  const path = scratch.file('a.png', png)
  const app = await launch([path])
  const { page } = app
  await app.ready()
  await app.goTo('end')
  await page.keyboard.type('21')
  await app.command('search.replace')
  await page.getByRole('textbox', { name: 'Find' }).fill('IHDR')
  await setClipboard(app, 'DE AD BE EF')

  for (const [open, close] of [
    ['png.enlarge', 'png.enlarge'],
    ['compare.saved', 'compare.close'],
  ]) {
    await app.select(0, 4)
    await expect.poll(() => enabledInMenu(app, editingCommands)).toEqual(editingCommands)
    await app.command(open)
    await expect.poll(() => enabledInMenu(app, editingCommands)).toEqual([])
    await expect(page.getByRole('button', { name: 'Replace All' })).toBeDisabled()
    await page.evaluate(() => (document.activeElement as HTMLElement).blur())
    for (const key of ['ControlOrMeta+v', 'ControlOrMeta+x', 'Delete', 'f']) await page.keyboard.press(key)
    await expect(app.messages).toContainText('Go back to the bytes of a.png')
    await app.command('edit.pasteAs')
    await expect(page.getByRole('radio', { name: /This document/ })).toBeDisabled()
    await page.getByRole('button', { name: 'Cancel' }).click()
    await app.command(close)
  }
  await app.save()
  expect(readFileSync(path).equals(Buffer.concat([png, Buffer.from('!')]))).toBe(true)

  await app.select(0, 4)
  await app.command('edit.fill')
  await expect(page.getByRole('dialog')).toBeVisible()
  await app.command('png.enlarge')
  await expect(app.grid).toBeHidden()
  await page.getByRole('button', { name: 'Fill', exact: true }).click()
  await expect(app.messages.locator('[role=alert]')).toContainText('Nothing was changed')
  await page.getByRole('button', { name: 'Cancel' }).click()
  await app.command('edit.undo')
  await expect(app.messages).toContainText('Undid Typing at')
})

test('overwrite mode changes the length only once that is agreed', async ({ launch, scratch }) => {
  const path = scratch.file('program', 'FREE trial, trial.')
  const app = await launch([path])
  const { page } = app
  const { keyboard } = page
  const asked = (count: number) => expect.poll(async () => (await app.questions()).length).toBe(count)
  const lengthChange = app.status.locator('.length-change')
  await app.answerQuestions('Cancel')
  await app.ready()
  for (const key of ['0', 'Backspace']) await keyboard.press(key)
  await app.expectBytes(0, '46 52')
  for (const key of ['Tab', ...'PAIXY', 'Backspace', 'Backspace', 'D', 'ControlOrMeta+End', ...'ab'])
    await keyboard.press(key)
  await expect(lengthChange).toHaveText('2 bytes longer')
  for (const key of ['Backspace', 'Backspace', 'Backspace', '!']) await keyboard.press(key)
  await app.save()
  expect([readFileSync(path, 'utf8'), await app.questions()]).toEqual(['PAID trial, trial!', []])

  await setClipboard(app, 'xyz')
  await app.answerOpenDialog(path)
  await app.select(1, 2)
  for (const key of ['Delete', 'Backspace', 'ControlOrMeta+x', 'ControlOrMeta+v']) await keyboard.press(key)
  await asked(4)
  for (const id of ['edit.crop', 'edit.insertFile']) await app.command(id)
  await asked(6)
  expect(await app.title()).not.toContain('●')
  await app.answerQuestions('Overwrite 3 Bytes')
  await keyboard.press('ControlOrMeta+v')
  await app.expectBytes(0, '50 78 79 7A 20')

  await app.answerQuestions('Pad with Zeros')
  await app.command('search.replace')
  await page.getByRole('textbox', { name: 'Find' }).fill('trial')
  await page.getByRole('textbox', { name: 'Replace with' }).fill('pro')
  await page.getByRole('button', { name: 'Replace All' }).click()
  await expect(page.getByText('Replaced 2 matches, padded with zeros.')).toBeVisible()
  await expect(page.getByLabel('Pad a shorter replacement')).toHaveValue('zeros')
  await page.getByRole('textbox', { name: 'Find' }).fill('other')
  await expect(page.getByLabel('Pad a shorter replacement')).toHaveValue('No padding')
  await app.save()
  expect(readFileSync(path, 'utf8')).toBe('Pxyz pro\0\0, pro\0\0!')
  await expect(lengthChange).toBeHidden()

  await app.answerQuestions('Change Length')
  await app.goTo(0)
  for (const key of ['Delete', 'Delete', 'Delete']) await keyboard.press(key)
  await expect(lengthChange).toHaveText('3 bytes shorter')
  await asked(9)
  await app.save()
  await expect(lengthChange).toBeHidden()
})

test('the hex column points at a slip, and asks about a word', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('zeros', Buffer.alloc(16))])
  const { page } = app
  await app.ready()
  await setClipboard(app, 'DEADBEEO')
  await page.keyboard.press('ControlOrMeta+v')
  await expect(app.messages).toContainText('Nothing was pasted. Line 1, column 8: "O" is not a hex digit.')
  await app.messages.getByRole('button', { name: 'Paste As…' }).click()
  await page.getByRole('button', { name: 'Show' }).click()
  await page.keyboard.type('F')
  await page.getByRole('button', { name: 'Paste', exact: true }).click()
  await app.expectBytes(0, 'DE AD BE EF 00')

  await app.ready()
  await page.keyboard.press('ControlOrMeta+v')
  await expect(app.messages).toContainText('Nothing was pasted.')
  await setClipboard(app, 'Return')
  await app.answerQuestions('Paste as plain text')
  await page.keyboard.press('ControlOrMeta+v')
  await app.expectBytes(4, '52 65 74 75 72 6E 00')
  await expect(app.messages).not.toContainText('Nothing was pasted.')
  await app.answerQuestions('Paste as base64')
  await page.keyboard.press('ControlOrMeta+v')
  await app.expectBytes(10, '45 EB 6E AE 00')
  expect(await app.questions()).toEqual(Array(2).fill('How should "Return" be pasted?'))
})
