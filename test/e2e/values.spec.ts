import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'

const field = (app: App, name: string) =>
  app.page.locator('.values').getByRole('textbox', { name, exact: true })

async function enter(app: App, name: string, text: string) {
  await field(app, name).fill(text)
  await app.page.keyboard.press('Enter')
}

test('values follow the cursor and the byte order, and are blank near the end', async ({
  launch,
  scratch,
}) => {
  const bytes = Buffer.alloc(4101)
  bytes.write('3fe2da2f8bdec5f4', 4093, 'hex')
  bytes.write('ffffff7fffffffff', 0, 'hex')
  bytes.write('00000080', 8, 'hex')
  const app = await launch([scratch.file('a.bin', bytes)])
  await app.ready()
  await expect(field(app, 'uint64')).toHaveValue('18446744071562067967')

  // The longest values are not cut off in the smallest window.
  await app.resize(900, 600)
  await app.goTo(8)
  await expect(field(app, 'int32')).toHaveValue('-2147483648')
  const clipped = await app.page
    .locator('.values .entry')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.ariaLabel))
  expect(clipped).toEqual([])

  await app.goTo(4093)
  await app.command('values.bigEndian')
  await expect(field(app, 'float64')).toHaveValue('0.589134')
  await expect(field(app, 'GUID')).toBeDisabled()
  await app.page.keyboard.press('ArrowRight')
  await expect(field(app, 'float64')).toHaveValue('')
  await expect(field(app, 'uint16')).toHaveValue(String(0xe2da))
  await app.page.getByRole('button', { name: 'Little-endian' }).click()
  await app.page.locator('.values').getByRole('button', { name: 'Hex' }).click()
  await expect(field(app, 'uint16')).toHaveValue('0xDAE2')
  await app.goTo(4101)
  await expect(app.page.locator('.values')).toContainText('end of the file')
})

test('values are edited, refused in place, undone and saved', async ({ launch, scratch }) => {
  const path = scratch.file('a.bin', Buffer.alloc(20))
  const app = await launch([path])
  const { keyboard } = app.page
  await app.ready()

  await app.command('values.edit')
  await expect(field(app, 'bits')).toBeFocused()
  await keyboard.press('ArrowDown')
  await keyboard.type('256\n')
  await expect(app.page.getByRole('alert')).toHaveText('Out of range: enter 0 to 255.')
  await expect(field(app, 'uint8')).toHaveAttribute('aria-invalid', 'true')
  await expectAccessible(app)
  await keyboard.press('Escape')
  await expect(field(app, 'uint8')).toHaveValue('0')
  expect(await app.title()).not.toContain('●')

  await enter(app, 'GUID', '{C12A7328-F81F-11D2-BA4B-00A0C93EC93B}')
  await app.expectBytes(0, '28 73 2A C1 1F F8')
  await expect(field(app, 'GUID')).toHaveValue('C12A7328-F81F-11D2-BA4B-00A0C93EC93B')
  await keyboard.press('ControlOrMeta+z')
  await app.expectBytes(0, '00 00 00 00 00 00')
  await keyboard.press('Escape')
  await app.ready()

  await app.goTo(1)
  await enter(app, 'int64', '-9007199254740993')
  await app.expectBytes(1, 'FF FF FF FF FF FF DF FF')
  await app.goTo(9)
  await enter(app, 'Unix 32-bit time (UTC)', '2001-09-09 01:46:40')
  await expect(field(app, 'uint32')).toHaveValue('1000000000')

  await app.goTo(19)
  await enter(app, 'UTF-8 character', '€')
  await expect(app.page.getByRole('alert')).toContainText('3 bytes in place of 1')
  await app.command('edit.insertMode')
  await expect(app.status).toContainText('Insert')
  await enter(app, 'UTF-8 character', '€')
  await app.expectBytes(19, 'E2 82 AC')
  await app.save()
  expect(readFileSync(path, 'hex')).toBe('00ffffffffffffdfff00ca9a3b000000000000e282ac')
})
