import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'
import { writeHugeFile } from '../support/huge-file'

const png = readFileSync('samples/sample.png')

test('a selection opens as a slice that is parsed afresh, and exports as raw bytes', async ({
  launch,
  scratch,
}) => {
  const app = await launch([
    scratch.file('wrapped.bin', Buffer.concat([Buffer.alloc(100, 7), png, Buffer.alloc(9)])),
  ])
  const { page } = app
  await app.ready()
  await app.select(100, png.length)
  await page.keyboard.press('ControlOrMeta+Shift+l')
  await expect(app.tabs).toHaveCount(2)
  await app.expectBytes(0, '89 50 4E 47')

  await app.answerSaveDialog(scratch.path('out.png'))
  await page.keyboard.press('ControlOrMeta+e')
  await expect(page.getByRole('region', { name: 'Preview', exact: true }).last()).toContainText('89 50 4E 47')
  await page.keyboard.press('Enter')
  await expect(app.messages).toContainText('Exported out.png')
  expect(readFileSync(scratch.path('out.png')).equals(png)).toBe(true)

  // A field is sliced by choosing it, and a slice of a slice still knows its place in the file.
  await page.getByRole('treeitem', { name: /^IHDR/ }).click()
  await app.command('slice.open')
  const origin = page.getByRole('region', { name: 'Slice origin' })
  await expect(origin).toContainText('0x8:0x21 of wrapped.bin [0x64:')
  await origin.getByRole('checkbox').check()
  await expect(app.status).toContainText('Offset 0x6C (108)')
  await expectAccessible(app)
  await origin.getByRole('button', { name: /^Show/ }).click()
  await expect(app.status).toContainText('Offset 0x6C (108)25 bytes selected')
  await expect(origin).toContainText('0x64:')
})

test('an edited slice is applied to its parent, unless that range has changed', async ({
  launch,
  scratch,
}) => {
  const path = scratch.file('letters', 'abcdefghij')
  const app = await launch([path])
  const { page } = app
  const { keyboard } = page
  const switchTo = async (index: number) => {
    await app.tabs.nth(index).click()
    await expect(app.tabs.nth(index)).toHaveAttribute('aria-selected', 'true')
    await app.goTo(0)
  }
  await app.ready()
  await app.command('slice.range')
  await page.getByRole('textbox', { name: 'Start' }).fill('-6')
  await page.getByRole('textbox', { name: 'End' }).fill('-2')
  await keyboard.press('Enter')
  await app.expectBytes(0, '65 66 67 68')
  await app.ready()
  await keyboard.press('Insert')
  await keyboard.type('2121')

  await switchTo(0)
  await app.answerQuestions('Change Length')
  await keyboard.press('Delete')
  await app.goTo(4)
  await keyboard.type('00')
  await switchTo(1)
  await expect(page.getByRole('region', { name: 'Slice origin' })).toContainText('0x3:0x7 of letters')
  await page.getByRole('button', { name: 'Apply to Parent' }).click()
  await expect(app.messages).toContainText('has changed since the slice was made')

  await switchTo(0)
  await keyboard.press('ControlOrMeta+z')
  await app.expectBytes(4, '66')
  await switchTo(1)
  await page.getByRole('button', { name: 'Apply to Parent' }).click()
  await expect(page.getByRole('region', { name: 'Slice origin' })).toContainText('0x3:0x9 of letters')
  await switchTo(0)
  await app.save()
  expect(readFileSync(path, 'utf8')).toBe('bcd!!efghij')
})

test('1 TiB is sliced, cropped, copied and pasted at once', async ({ launch, scratch }) => {
  test.skip(process.platform === 'win32', 'Files are not sparse by default.')
  const path = writeHugeFile(scratch.path('huge'), { head: 'head' })
  const app = await launch([path])
  const { keyboard } = app.page
  await app.ready()
  await app.select(1, 2 ** 40 - 1)
  await app.command('slice.open')
  await app.expectBytes(0, '65 61 64 00')
  await app.ready()
  await keyboard.press('ControlOrMeta+a')
  await keyboard.press('ControlOrMeta+c')
  await expect(app.messages).toContainText('1 TiB can now be pasted in Bytescope')
  await expect(app.messages.getByRole('button', { name: 'Export to File…' })).toBeVisible()
  await keyboard.press('ControlOrMeta+End')
  await keyboard.press('ControlOrMeta+v')
  await expect(app.status).toContainText('2 TiB')

  await app.select(2 ** 40 - 2, 4)
  await app.answerQuestions('Change Length')
  await app.command('edit.crop')
  await app.expectBytes(0, '00 65 61 64')
  await app.goTo(1)
  await app.answerOpenDialog(scratch.file('extra', 'XY'))
  await app.command('edit.insertFile')
  await app.expectBytes(0, '00 58 59 65 61 64')
})

test('a document is split into parts, and they are joined again', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.png', png)])
  const { page } = app
  await app.ready()
  await app.answerOpenDialog(scratch.folder)
  await app.command('file.split')
  await page.getByRole('radio', { name: 'Count' }).check()
  await page.getByRole('textbox', { name: 'Number of parts' }).fill('11')
  await expect(page.getByRole('dialog')).toContainText('a.png.001 … a.png.011')
  await expectAccessible(app)
  await page.keyboard.press('Enter')
  await expect(app.messages).toContainText('Wrote 11 parts')

  const parts = Array.from({ length: 11 }, (_, index) =>
    scratch.path(`a.png.${String(11 - index).padStart(3, '0')}`),
  )
  await app.answerQuestions('Cancel')
  await app.answerOpenDialog(...parts.toSpliced(3, 1))
  await app.command('file.join')
  await expect.poll(() => app.questions()).toEqual(['Part 8 (a.png.008) is missing.'])
  await app.answerOpenDialog(...parts)
  await app.command('file.join')
  await expect(app.tabs).toHaveCount(2)
  await app.answerSaveDialog(scratch.path('joined.png'))
  await app.save()
  expect(readFileSync(scratch.path('joined.png')).equals(png)).toBe(true)
})
