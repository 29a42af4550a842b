import { readFileSync } from 'node:fs'
import { expect, test } from '../support/app'
import { seededRandom } from '../support/random'

const counting = Buffer.from(Array.from({ length: 20_000 }, (_, index) => index % 256))
const topOffset = async (app) =>
  Number(await app.grid.locator('.byte-row').first().getAttribute('data-offset'))

test('keys and the mouse move and select, and Back returns', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('counting.bin', counting)])
  const { keyboard, mouse } = app.page
  await app.command('view.bytesPerRow.16')
  await app.ready()
  for (const key of ['ArrowDown', 'ArrowRight', 'Shift+ArrowDown', 'Shift+ArrowRight'])
    await keyboard.press(key)
  await expect(app.status).toContainText('(34)17 bytes selected')
  await keyboard.press('ArrowLeft')
  await keyboard.press('End')
  await expect(app.status).toContainText('0x1F (31)')
  await keyboard.press('PageDown')
  await expect.poll(() => topOffset(app)).toBeGreaterThan(256)
  await keyboard.press('PageUp')
  await keyboard.press('Shift+ControlOrMeta+End')
  await expect(app.status).toContainText('19,969 bytes selected')

  await app.goTo('50%')
  await app.goTo('-16')
  await expect(app.status).toContainText('(9,984)')
  await app.command('go.back')
  await expect(app.status).toContainText('(10,000)')
  await app.command('go.forward')
  await expect(app.status).toContainText('(9,984)')

  await keyboard.press('ControlOrMeta+Home')
  await app.expectBytes(0, '00 01')
  const row = (await app.grid.locator('[data-offset="16"] .hex').boundingBox())!
  await mouse.move(row.x + 4, row.y + 8)
  await mouse.down()
  await mouse.move(row.x + 4, row.y + 8 + row.height)
  await expect(app.status).toContainText('17 bytes selected')
  const grid = (await app.grid.boundingBox())!
  await mouse.move(row.x + 4, grid.y + grid.height + 20)
  await expect.poll(() => topOffset(app)).toBeGreaterThan(160)
  await mouse.up()
  await mouse.click(row.x + 4, row.y + 8, { button: 'right' })
  await app.answerQuestions('Change Length')
  await app.page.getByRole('menuitem', { name: 'Delete' }).click()
  await app.expectBytes(14, '0E 0F')
  await expect(app.status).not.toContainText('19.5 KiB')
})

test('rows stay true and in order while scrolling either way', async ({ launch, scratch }) => {
  const random = seededRandom(3)
  const bytes = random.bytes(300_000)
  const app = await launch([scratch.file('random.bin', bytes)])
  await app.ready()
  await app.grid.hover()
  let pixels = 0
  const { height } = (await app.grid.locator('.byte-row').first().boundingBox())!
  const perRow = Number(await app.grid.locator('.byte-row').nth(1).getAttribute('data-offset'))
  for (const distance of [7, 33, 500, 20_000, -45, -600, 9000, -10_000]) {
    await app.page.mouse.wheel(0, distance)
    pixels += distance
    await expect.poll(() => topOffset(app)).toBe(Math.floor(pixels / height) * perRow)
    await app.ready()
    const shown = (await app.grid.locator('.hex').allTextContents()).join('').replace(/ /g, '').toLowerCase()
    const top = await topOffset(app)
    expect(shown).toBe(bytes.toString('hex', top, top + shown.length / 2))
  }
})

test('appearance is chosen from the palette, and remembered', async ({ launch, scratch }) => {
  const path = scratch.file('counting.bin', counting)
  const app = await launch([path])
  await app.ready()
  for (const words of ['row 8 bytes', 'grouping 4', 'offsets decimal', 'byte class']) {
    await app.page.keyboard.press('ControlOrMeta+Shift+p')
    await app.page.getByRole('combobox', { name: 'Commands' }).fill(words)
    await app.page.keyboard.press('Enter')
    await app.ready()
  }
  await app.page.keyboard.press('ControlOrMeta+=')
  await expect
    .poll(() => readFileSync(scratch.path('user-data/settings.json'), 'utf8'))
    .toContain('"grid.fontSize":14')
  await app.kill()

  const again = await launch([path])
  const row = again.grid.locator('[data-offset="64"]')
  await expect(row.locator('.gutter')).toHaveText('64')
  await expect(row.locator('.hex .printable')).toHaveText('40414243 44454647')
  await expect(row).toHaveCSS('font-size', '14px')
})

test('the text column follows its encoding, for an input method and AZERTY too', async ({
  launch,
  scratch,
}) => {
  const path = scratch.file('text.txt', `${'a'.repeat(15)}日\u202e\x07z`)
  const app = await launch([path])
  await app.command('view.bytesPerRow.16')
  await expect(app.status).toContainText('Overwrite')
  const chooseEncoding = async (name) => {
    await app.command('view.encoding')
    await app.page.getByRole('combobox', { name: 'Text Encoding' }).fill(name)
    await app.page.keyboard.press('Enter')
    await app.ready()
  }
  await chooseEncoding('utf-8')
  await expect
    .poll(() => app.grid.locator('.byte-row .text').allTextContents())
    .toEqual([`${'a'.repeat(15)}日`, '  ·  ·z'])

  const devtools = await app.page.context().newCDPSession(app.page)
  for (const [key, code] of [
    ['é', 'Digit2'],
    ['à', 'Digit0'],
  ]) {
    await devtools.send('Input.dispatchKeyEvent', { type: 'keyDown', key, code, text: key })
  }
  await app.expectBytes(0, '20 61')

  await chooseEncoding('shift-jis')
  await app.page.keyboard.press('Tab')
  await devtools.send('Input.imeSetComposition', { text: 'ひょう', selectionStart: 3, selectionEnd: 3 })
  await devtools.send('Input.insertText', { text: '表' })
  await devtools.send('Input.dispatchKeyEvent', {
    type: 'rawKeyDown',
    key: '@',
    code: 'Digit0',
    modifiers: 3,
  })
  await devtools.send('Input.dispatchKeyEvent', { type: 'char', key: '@', text: '@' })
  await app.page.keyboard.type('€')
  await expect(app.messages).toContainText('Shift-JIS has no character "€"')
  await app.expectBytes(0, '20 95 5C 40 61')
})
