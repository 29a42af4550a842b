import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'
import { TiB, writeHugeFile } from '../support/huge-file'

test('a range shows as a typed array, whose rows and plot lead to their bytes', async ({
  launch,
  scratch,
}) => {
  const records = Buffer.alloc(16 + 100 * 6)
  for (let index = 0; index < 100; index++) records.writeFloatBE(index / 4 - 5, 16 + index * 6 + 2)
  const app = await launch([scratch.file('records.bin', records)])
  const panel = app.page.locator('.array-panel')
  const rows = panel.getByRole('listbox').getByRole('option')
  const plot = panel.getByRole('slider')
  await app.ready()
  await app.select(16, 600)
  await app.command('panel.array')
  await panel.getByLabel('Element type').selectOption('Float32')
  await panel.getByRole('button', { name: 'Big-endian' }).click()
  await panel.getByLabel('Offset').fill('2')
  await panel.getByLabel('Stride').fill('0')
  await expect(panel.getByRole('status')).toContainText('Stride: Enter 1 to')
  await panel.getByLabel('Stride').fill('2*3')
  await expect(rows.nth(1).locator('.cell')).toHaveText(['1', '0x18', 'C0 98 00 00', '-4.75'])
  await expect(panel.locator('.summary span')).toHaveText(['min -5', 'max 19.75', 'mean 7.375'])

  await rows.nth(2).click()
  await expect(app.status).toContainText('Offset 0x1E')
  await expect(app.status).toContainText('4 bytes selected')
  await expect(panel).toContainText('100 elements')
  await expectAccessible(app)

  const { x, y, width } = (await plot.boundingBox())!
  await app.page.mouse.click(x + width * 0.505, y + 20)
  await expect(panel.locator('[aria-selected="true"] .element')).toHaveText('7.5')
  await app.page.keyboard.press('ArrowRight')
  await expect(app.status).toContainText(`(${16 + 51 * 6 + 2})`)
  await app.page.mouse.move(x + width * 0.205, y + 20)
  await app.page.mouse.down()
  await app.page.mouse.move(x + width * 0.405, y + 20)
  await app.page.mouse.up()
  await expect(panel.locator('.summary span')).toHaveText(['min 0', 'max 5', 'mean 2.5'])

  await panel.getByRole('button', { name: 'View the whole file' }).click()
  await panel.getByLabel('Element type').selectOption('Float16')
  await expect(panel).toContainText('103 elements')
})

test('both views reach the end of 1 TiB', async ({ launch, scratch }) => {
  const app = await launch([writeHugeFile(scratch.path('huge.bin'), { tail: Buffer.from('the end') })])
  const { page } = app
  await app.ready()
  await app.command('panel.array')
  await page.getByRole('button', { name: 'Sampled: read all' }).click()
  await page.getByRole('button', { name: 'Cancel: Plotting' }).click()
  await expect(page.getByRole('button', { name: 'Sampled: read all' })).toBeEnabled()
  await page.getByRole('listbox', { name: 'Elements' }).press('End')
  await expect(page.locator('.array-panel [aria-selected="true"] .cell')).toHaveText([
    String(TiB - 1),
    '0xFFFFFFFFFF',
    '64',
    '100',
  ])
  await page.keyboard.press('Escape')
  await app.goTo(TiB - 2)
  await app.command('panel.text')
  await expect(page.getByRole('textbox', { name: 'Page' })).toHaveValue(String(2 ** 25))
  await expect(page.getByLabel('Text of the range')).toHaveValue(/\\x00the end$/)
})

test('a range shows as text, with JSON laid out, in pages, and follows edits', async ({
  launch,
  scratch,
}) => {
  const json = `{"id":12345678901234567890,"name":"é\u202egpj","list":[${'1,'.repeat(10_000)}"last"]}`
  const app = await launch([scratch.file('a.json', Buffer.from(`\ufeff${json}`, 'utf16le'))])
  const panel = app.page.locator('.text-panel')
  const text = panel.getByLabel('Text of the range')
  await app.ready()
  await app.command('panel.text')
  await expect(text).toHaveValue(/^\{\n {2}"id": 12345678901234567890,\n {2}"name": "é\\u202Egpj",\n/)
  await expect(panel.locator('option:checked')).toHaveText('UTF-16 LE, detected')
  await panel.getByRole('button', { name: 'Next page' }).click()
  await expect(text).toHaveValue(/\n {4}1,\n {4}"last"\n {2}\]\n\}$/)
  await panel.getByLabel('Lay out JSON').uncheck()
  await expect(text).toHaveValue(/1,1,"last"\]\}$/)
  await panel.getByRole('button', { name: "Select this page's bytes" }).click()
  await expect(app.status).toContainText('Offset 0x8000')

  await app.select(4, 8)
  await expect(text).toHaveValue('"id"')
  await panel.getByLabel('Encoding').selectOption('koi8-r')
  await app.goTo(6)
  await app.page.keyboard.type('f6')
  await expect(text).toHaveValue('"\\x00Ж\\x00d\\x00"\\x00')
  await expectAccessible(app)
})
