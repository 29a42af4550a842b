import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { sensorLog } from '../support/records'

const row = (app: App, name: string | RegExp) => app.page.getByRole('treeitem', { name }).first()
const editor = (app: App) => app.page.getByRole('textbox', { name: 'Template text' })
const note = (app: App) => app.page.locator('.template-note')

async function nameField(app: App, offset: number, length: number, name: string, type?: string) {
  await app.select(offset, length)
  await app.page.keyboard.press('ControlOrMeta+k')
  const dialog = app.page.getByRole('dialog', { name: 'Name This Field' })
  await dialog.getByLabel('Name', { exact: true }).fill(name)
  if (type) await dialog.getByRole('radio', { name: type }).check()
  await dialog.getByRole('button', { name: 'Name', exact: true }).click()
  await app.ready()
}

test('unknown records are named, repeated and edited in a table, and the template outlives a crash', async ({
  launch,
  scratch,
}) => {
  const bytes = sensorLog(500)
  const path = scratch.file('readings.dat', bytes)
  let app = await launch([path])
  await app.ready()
  await expect(app.page.getByRole('button', { name: 'Name This Field…' })).toBeVisible()
  await nameField(app, 16, 4, 'time')
  await nameField(app, 22, 4, 'celsius', 'Float')
  await expect(row(app, /celsius/)).toBeVisible()

  await app.command('templates.repeat')
  const dialog = app.page.getByRole('dialog', { name: 'Repeat to the End' })
  await expect(dialog.getByRole('status')).toHaveText('500 records of 22 bytes, and nothing left over.')
  await expectAccessible(app)
  await app.page.keyboard.press('Enter')
  await app.ready()
  await nameField(app, 16 + 22 + 4, 2, 'sensor')
  await expect(row(app, /sensor/)).toBeVisible()

  await app.goTo(16 + 3 * 22 + 4)
  await app.command('table.open')
  const table = app.page.locator('.table-panel').getByRole('grid')
  await expect(table.getByRole('row', { selected: true }).locator('.current .value')).toHaveText(
    String(bytes[86]),
  )
  await app.page.keyboard.press('Enter')
  await table.getByRole('textbox').fill('513')
  await app.page.keyboard.press('Enter')
  await app.expectBytes(86, '01 02')
  await app.save()
  expect(readFileSync(path)).toEqual(Buffer.from(bytes).fill(1, 86, 87).fill(2, 87, 88))

  await app.command('templates.edit')
  await expect(editor(app)).toContainText('repeat: eos')
  await editor(app).press('ControlOrMeta+End')
  await app.page.keyboard.insertText('# not saved')
  await expect
    .poll(() => readFileSync(scratch.path('user-data/templates.json'), 'utf8'))
    .toContain('# not saved')
  await app.kill()
  app = await launch([path])
  await expect(note(app)).toContainText('not saved')
  await app.goTo(16 + 3 * 22 + 4)
  await expect(app.page.getByRole('treeitem', { selected: true })).toContainText('sensor513')
  await app.command('templates.edit')
  await editor(app).press('ControlOrMeta+End')
  await expect(editor(app)).toContainText('# not saved')
})

test('a library template applies by its signature, and follows its editor and its file', async ({
  launch,
  scratch,
}) => {
  const text =
    'meta:\n  id: png\n  endian: le\nseq:\n  - id: magic\n    contents: SLOG\n  - id: count\n    doc: How many follow.\n    type: u4'
  mkdirSync(scratch.path('library'))
  const ksy = scratch.file('library/log.ksy', text)
  const bytes = Buffer.concat([sensorLog(3), sensorLog(7)])
  const app = await launch([scratch.file('a.dat', bytes)])
  const { keyboard } = app.page
  await app.ready()
  await app.answerOpenDialog(scratch.path('library'))
  await app.command('templates.folders')
  await app.page.getByRole('button', { name: 'Add a Folder…' }).click()
  await expect(app.page.getByRole('dialog')).toContainText('library')
  await keyboard.press('Escape')
  await expect(note(app)).toHaveText('log.ksy by its signature')
  await row(app, /count/).click()
  await expect(app.page.locator('.details')).toContainText('How many follow.')

  await app.goTo(82)
  await app.command('templates.applyHere')
  await expect(app.page.getByRole('option', { name: /^png/ })).toBeVisible()
  await app.page.getByRole('option', { name: /^png/ }).click()
  await expect(row(app, /count/)).toContainText('count7')

  await app.command('templates.edit')
  await expect(editor(app)).toBeFocused()
  await keyboard.press('ControlOrMeta+End')
  await keyboard.type('x')
  await expect(app.page.locator('.verdict')).toContainText(/Line 9: .*u4x/)
  await expect(app.page.locator('.cm-lintRange-error')).toHaveText('u4x')
  await expect(row(app, /count/)).toBeVisible()
  await keyboard.press('Backspace')
  await keyboard.type('b')
  await app.page.getByRole('option', { name: 'u4be' }).click()
  await expect(row(app, /count/)).toContainText(String(7 << 24))
  await keyboard.press('ControlOrMeta+s')
  await expect.poll(() => readFileSync(ksy, 'utf8')).toBe(`${text}be`)
  await expect(note(app)).toHaveText('log.ksy at 0x52')
  expect(await app.title()).not.toContain('●')

  writeFileSync(ksy, text.replace('count', 'readings'))
  await expect(row(app, /readings/)).toContainText('readings7')
  await expect(editor(app)).toContainText('id: readings')
  await expectAccessible(app)
  await app.answerSaveDialog(scratch.path('copy.ksy'))
  await editor(app).press('ControlOrMeta+Shift+S')
  await expect(note(app)).toHaveText('copy.ksy at 0x52')
  expect(readFileSync(scratch.path('copy.ksy'), 'utf8')).toBe(text.replace('count', 'readings'))
  await app.command('templates.remove')
  await expect(app.page.getByRole('button', { name: 'Apply png' })).toBeVisible()
})

test("neither a deleted template's text nor another program's is lost", async ({ launch, scratch }) => {
  const textWith = (name: string) => `meta:\n  id: log\nseq:\n  - id: ${name}\n    type: u1\n`
  const ksy = scratch.file('log.ksy', textWith('first'))
  const path = scratch.file('a.dat', sensorLog(3))
  const app = await launch([path])
  await app.ready()
  await app.answerOpenDialog(ksy)
  await app.command('templates.apply')
  await app.page.getByRole('option', { name: 'Open a .ksy File…' }).click()
  await expect(row(app, /first/)).toBeVisible()

  rmSync(ksy)
  await expect(note(app)).toHaveText('log.ksy not saved')
  writeFileSync(ksy, textWith('second'))
  await expect(row(app, /second/)).toBeVisible()
  await expect(note(app)).toHaveText('log.ksy')

  rmSync(ksy)
  await expect(note(app)).toHaveText('log.ksy not saved')
  await app.command('file.close')
  await expect(app.grid).toBeHidden()
  writeFileSync(ksy, textWith('third'))
  await app.answerOpenDialog(path)
  await app.command('file.open')
  await expect(row(app, /second/)).toBeVisible()
  await app.answerQuestions('Replace Its Changes')
  await app.command('templates.save')
  await expect(note(app)).toHaveText('log.ksy')
  expect(await app.questions()).toEqual(['Another program has changed log.ksy.'])
  expect(readFileSync(ksy, 'utf8')).toBe(textWith('second'))
})
