import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { TiB, writeHugeFile } from '../support/huge-file'

async function operate(app: App, command: string, entries: Record<string, string>) {
  const dialog = app.page.getByRole('dialog')
  await app.command(command)
  await dialog.waitFor()
  for (const [name, text] of Object.entries(entries)) await dialog.getByRole('textbox', { name }).fill(text)
  await dialog.locator('[type=submit]').click()
  await expect(dialog).toBeHidden()
  await app.ready()
}

test('each range operation is previewed, and undoes in one step', async ({ launch, scratch }) => {
  const path = scratch.file('a.bin', Buffer.from('0001020304050607', 'hex'))
  const app = await launch([path])
  const dialog = app.page.getByRole('dialog')
  await app.ready()

  await app.select(1, 3)
  await app.command('edit.combine')
  await dialog.getByRole('textbox', { name: 'Key' }).fill('xyz')
  await expect(dialog.getByRole('status')).toHaveText('"x" is not a hex digit.')
  await expect(dialog.getByRole('button', { name: 'Apply' })).toBeDisabled()
  await dialog.getByRole('textbox', { name: 'Key' }).fill('FF 10')
  await dialog.getByRole('radio', { name: 'Add' }).check()
  await expect(dialog.locator('dd')).toHaveText(['01 02 03', '00 12 02'])
  await expectAccessible(app)
  await app.page.keyboard.press('Enter')
  await app.expectBytes(0, '00 00 12 02 04')

  await app.select(4, 4)
  await operate(app, 'edit.swap', {})
  await app.expectBytes(4, '07 06 05 04')
  await app.answerQuestions('Change Length')
  await operate(app, 'edit.insertBytes', { Count: '1+2', Pattern: 'AA BB' })
  await app.expectBytes(4, 'AA BB AA 07')
  await app.select(0, 2)
  await operate(app, 'edit.fill', { Pattern: 'CC' })
  await operate(app, 'edit.resize', { 'New size': '+2', 'Pad with': 'EE' })
  await app.save()
  expect(readFileSync(path, 'hex')).toBe('cccc1202aabbaa07060504eeee')
  await operate(app, 'edit.resize', { 'New size': '4' })
  await expect(app.status).toContainText('4 bytes')
  for (let step = 0; step < 6; step++) await app.page.keyboard.press('ControlOrMeta+z')
  await app.expectBytes(0, '00 01 02 03 04 05 06 07')
  await expect(app.status).toContainText('8 bytes')
})

test('1 TiB is edited as a whole, and its edits are stepped through', async ({ launch, scratch }) => {
  const app = await launch([writeHugeFile(scratch.path('huge.bin'), { tail: Buffer.of(1, 2, 3, 4) })])
  const { keyboard } = app.page
  await app.ready()
  await keyboard.press('Alt+F5')
  await expect(app.messages).toContainText('has no edits')

  await operate(app, 'edit.combine', { Key: 'F0 0F' })
  await operate(app, 'edit.swap', {})
  await app.goTo(TiB - 6)
  await app.expectBytes(TiB - 6, '0F F0 0D F1 0B F3')
  await keyboard.press('ControlOrMeta+z')
  await keyboard.press('ControlOrMeta+z')
  await expect.poll(() => app.title()).not.toContain('●')
  await app.goTo(TiB - 4)
  await app.expectBytes(TiB - 4, '01 02 03 04')

  await app.select(2 ** 39, 2 ** 30)
  await operate(app, 'edit.fill', { Pattern: 'AB' })
  await app.select(0x1000, 16)
  await app.answerQuestions('Change Length')
  await keyboard.press('Delete')
  await app.goTo(0)
  await keyboard.press('Alt+F5')
  await expect(app.messages).toContainText('Edit 1 of 2: bytes removed or moved at 0x1000')
  await keyboard.press('Alt+F5')
  await expect(app.status).toContainText('1,073,741,824 bytes selected')
  await app.expectBytes(2 ** 39 - 16, 'AB AB')
  await keyboard.press('Shift+Alt+F5')
  await expect(app.status).toContainText('Offset 0x1000 ')
})
