import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect, test } from '../support/app'
import { writeHugeFile } from '../support/huge-file'

const png = readFileSync('samples/sample.png')

test('open, edit in hex and text, undo, redo and save', async ({ launch, scratch }) => {
  const path = scratch.file('letters.bin', 'ABCDEFGH')
  const app = await launch([path])
  const { keyboard } = app.page
  await app.ready()
  expect(await app.title()).toContain('letters.bin')

  await keyboard.type('ff0')
  await app.expectBytes(0, 'FF 02 43')
  await expect(app.grid.locator('.hex .edited')).toHaveText('FF 02')
  await keyboard.press('ArrowRight')
  await keyboard.press('Insert')
  await keyboard.type('c0de')
  await keyboard.press('Delete')
  await keyboard.press('ControlOrMeta+End')
  await keyboard.press('Tab')
  await keyboard.type('xyz')
  await keyboard.press('Backspace')
  await app.expectBytes(0, 'FF 02 C0 DE 44 45 46 47 48 78 79')
  expect(readFileSync(path, 'latin1')).toBe('ABCDEFGH')

  for (let step = 0; step < 5; step++) await keyboard.press('ControlOrMeta+z')
  await app.expectBytes(0, '41 42 43 44 45 46 47 48')
  await expect.poll(() => app.title()).not.toContain('●')
  for (let step = 0; step < 4; step++) await keyboard.press('ControlOrMeta+Shift+z')
  await app.expectBytes(8, '48 78 79 7A')
  await app.save()
  expect(readFileSync(path).toString('hex')).toBe('ff02c0de444546474878797a')
})

test('keys sent with no pause all land, Go To and Save included', async ({ launch, scratch }) => {
  const path = scratch.file('zeros.bin', Buffer.alloc(100_000))
  const app = await launch([path])
  await app.ready()
  const keys = [
    ...'11',
    'ControlOrMeta+g',
    ...'90000',
    'Enter',
    ...'abcdef',
    'ControlOrMeta+z',
    'Insert',
    ...'2233',
    'ControlOrMeta+s',
  ]
  for (const key of keys) await app.page.keyboard.press(key)
  const expected = Buffer.alloc(100_002)
  expected[0] = 0x11
  expected.set([0x22, 0x33], 90_000)
  await expect.poll(() => readFileSync(path).equals(expected)).toBe(true)
})

test('a 1 TiB file is exact to its last byte, and can be edited there', async ({ launch, scratch }) => {
  test.skip(process.platform === 'win32', 'Files are not sparse by default.')
  const size = 2 ** 40
  const path = writeHugeFile(scratch.path('huge.bin'))
  const app = await launch([path])
  await app.ready()

  const bar = (await app.grid.locator('.row-scrollbar').boundingBox())!
  await app.page.mouse.move(bar.x + 5, bar.y + 5)
  await app.page.mouse.down()
  await app.page.mouse.move(bar.x + 5, bar.y + bar.height + 5)
  await app.page.mouse.up()
  await app.expectBytes(size - 1, '00')
  await expect(app.grid.locator('.gutter').last()).toHaveText('10000000000')

  await app.page.keyboard.press('ControlOrMeta+End')
  await app.page.keyboard.press('ArrowLeft')
  await expect(app.status).toContainText('0xFFFFFFFFFF (1,099,511,627,775)')
  await app.page.keyboard.type('7e')
  await app.expectBytes(size - 2, '00 7E')
  await app.save()
  expect([...execFileSync('tail', ['-c', '2', path])]).toEqual([0, 0x7e])
})

test('an empty file can be typed into, and bad inputs each get a message', async ({ launch, scratch }) => {
  const empty = scratch.file('empty', '')
  const pipes = process.platform === 'win32' ? [] : [scratch.path('pipe')]
  for (const pipe of pipes) execFileSync('mkfifo', [pipe])
  const app = await launch([scratch.path('missing'), ...pipes, empty])
  await expect(app.messages).toContainText('no such file')
  if (pipes.length > 0) await expect(app.messages).toContainText('FIFO')
  await app.ready()
  await app.page.keyboard.type('4x1')
  await expect(app.messages).toContainText('"x" is not a hex digit')
  await app.page.keyboard.press('Tab')
  await app.page.keyboard.type('é')
  await app.expectBytes(0, '41 C3 A9')
  await app.save()
  expect(readFileSync(empty, 'utf8')).toBe('Aé')
})

test('tree and grid point at the same bytes, in a PNG and an STL', async ({ launch }) => {
  const app = await launch()
  await app.page.getByRole('button', { name: 'Sample PNG' }).click()
  await app.expectBytes(0, '89 50 4E 47')
  const chosen = app.page.getByRole('treeitem', { selected: true })
  await app.page.getByRole('treeitem', { name: /^IHDR/ }).click()
  await expect(app.status).toContainText('Offset 0x8 (8)25 bytes selected')
  await app.goTo(22)
  await expect(chosen).toContainText(`height${png.readUInt32BE(20)}`)

  await app.answerOpenDialog('samples/sample.stl')
  await app.command('file.open')
  await expect(app.tabs).toHaveCount(2)
  await app.goTo('84+50*2000+48')
  await expect(chosen).toContainText('Attribute')
  await app.page.getByRole('tree').press('ArrowLeft')
  await expect(chosen).toContainText('Triangle 2000')
  await expect(app.status).toContainText('(100,084)50 bytes selected')
})

test('a field is edited with its CRC, and a problem is fixed, each in one undo step', async ({
  launch,
  scratch,
}) => {
  const damaged = Buffer.from(png)
  damaged[damaged.length - 1] ^= 1
  const path = scratch.file('damaged.png', damaged)
  const app = await launch([path, scratch.file('cut.png', png.subarray(0, 1000))])
  const problems = app.page.getByRole('region', { name: /^Problems/ })
  await expect(app.tabs).toHaveCount(2)
  await expect(problems.getByRole('img', { name: 'error' }).first()).toBeVisible()

  await app.tabs.first().click()
  await expect(problems).toContainText('CRC')
  await problems.getByRole('button', { name: 'Fix All' }).click()
  await expect(problems).toContainText('No problems found')
  await app.save()
  expect(readFileSync(path).equals(png)).toBe(true)

  await app.goTo(png.indexOf('pHYs') + 4)
  await expect(app.page.getByRole('treeitem', { selected: true })).toContainText(
    String(png.readUInt32BE(png.indexOf('pHYs') + 4)),
  )
  await app.page.getByRole('button', { name: 'Edit Value' }).click()
  await app.page.keyboard.type('minus')
  await app.page.keyboard.press('Enter')
  await expect(app.page.locator('#field-value')).toHaveAttribute('aria-invalid', 'true')
  await app.page.locator('#field-value').fill('258')
  await app.page.keyboard.press('Enter')
  await app.expectBytes(png.indexOf('pHYs') + 4, '00 00 01 02')
  await expect(problems).toHaveAttribute('aria-busy', 'false')
  await expect(problems).toContainText('No problems found')
  await app.page.keyboard.press('ControlOrMeta+z')
  await expect.poll(() => app.title()).not.toContain('●')
})
