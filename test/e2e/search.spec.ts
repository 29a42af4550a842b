import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { writeHugeFile } from '../support/huge-file'

function findPanel({ page }: App) {
  const panel = page.getByRole('tabpanel', { name: 'Find' })
  return {
    panel,
    kind: panel.getByLabel('Search for'),
    input: panel.getByRole('textbox', { name: 'Find' }),
    replacement: panel.getByRole('textbox', { name: 'Replace with' }),
    outcome: panel.getByRole('status').first(),
    rows: panel.getByRole('listbox', { name: 'Matches' }).getByRole('option'),
    press: (name: string) => panel.getByRole('button', { name, exact: true }).click(),
  }
}

test('finds in every mode, in both directions, unsaved edits included', async ({ launch, scratch }) => {
  const bytes = Buffer.concat([
    Buffer.from('....Cat.cat.CAT.'),
    Buffer.from('cat', 'utf16le'),
    Buffer.of(0, 0, 4, 210),
  ])
  const app = await launch([scratch.file('pets.bin', bytes)])
  const { keyboard } = app.page
  const find = findPanel(app)
  await app.ready()
  await keyboard.type('636174')
  await app.expectBytes(0, '63 61 74')

  await keyboard.press('ControlOrMeta+f')
  await keyboard.type('04 d2\n')
  await expect(find.input).toHaveValue('04 d2')
  await find.press('Find as Hex')
  await expect(app.status).toContainText('Offset 0x18')
  await app.goTo(3)

  await find.kind.selectOption('text')
  await find.input.fill('cat')
  await find.panel.getByLabel('Encoding').selectOption('utf-8')
  await find.input.press('Enter')
  await expect(find.outcome).toHaveText('2 of 2 matches.')
  await expect(app.status).toContainText('0x8')
  await keyboard.press('F3')
  await expect(find.outcome).toHaveText('1 of 2 matches. Went on from the start.')
  await find.panel.getByLabel('Ignore case').check()
  await keyboard.press('Shift+F3')
  await expect(find.outcome).toHaveText('4 of 4 matches. Went on from the end.')
  await expect(app.page.locator('.map-marks .matches')).toHaveAttribute('d', /^(M[^M]+){4}$/)
  await expect(app.grid.locator('path[style*="--match"]').first()).toBeAttached()
  await find.rows.nth(1).click()
  await expect(app.status).toContainText('0x4')
  await expectAccessible(app)

  await find.panel.getByLabel('Encoding').selectOption('utf-16le')
  await find.press('Find All')
  await expect(find.rows).toHaveText([/^0x10/])
  for (const [kind, text, rows] of [
    ['hex', '?3 41 ??', [/^0xC43 41 54/]],
    ['regex', 't\\0+\\x04', [/^0x14/]],
  ] as const) {
    await find.kind.selectOption(kind)
    await find.input.fill(text)
    await find.input.press('Alt+Enter')
    await expect(find.rows).toHaveText(rows)
  }
  await find.kind.selectOption('number')
  await find.input.fill('1234')
  await find.press('Next match')
  await expect(find.outcome).toHaveText('No matches.')
  await find.panel.getByLabel('Byte order of the number').selectOption('big')
  await find.press('Find All')
  await expect(find.rows).toHaveText([/^0x16/])
  await find.input.fill('1.5')
  await find.input.press('Enter')
  await expect(find.panel.getByRole('alert')).toContainText('Enter a whole number')
})

test('replaces one match or all, within a selection, as one undo step', async ({ launch, scratch }) => {
  const path = scratch.file('list.txt', 'a1;a2;a3;a4;a5')
  const app = await launch([path])
  const find = findPanel(app)
  await app.ready()
  await app.answerQuestions('Change Length')
  await app.select(3, 9)
  await app.command('search.replace')
  await find.panel.getByLabel('In selection').check()
  await find.kind.selectOption('hex')
  await find.input.fill('61 ??')
  await find.replacement.fill('5B ?? 5D')
  await find.press('Replace')
  await expect(find.outcome).toHaveText('1 of 3 matches.')
  await find.press('Replace')
  await expect(find.outcome).toHaveText('1 of 2 matches.')
  await find.press('Replace All')
  await expect(find.outcome).toHaveText('Replaced 2 matches.')
  await app.save()
  expect(readFileSync(path, 'utf8')).toBe('a1;[2];[3];[4];a5')

  await app.page.keyboard.press('Escape')
  await app.ready()
  await app.page.keyboard.press('ControlOrMeta+z')
  await app.save()
  expect(readFileSync(path, 'utf8')).toBe('a1;[2];a3;a4;a5')
})

test('lists ten million matches to the last, and stops a runaway expression', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('many.bin', Buffer.alloc(10_000_001, 'a'))])
  const find = findPanel(app)
  await app.ready()
  await app.select(0, 2)
  await app.command('search.selected')
  await expect(find.outcome).toHaveText('10,000,000 matches.')
  await find.panel.getByRole('listbox').press('End')
  await expect(app.status).toContainText('9,999,999')

  await find.kind.selectOption('regex')
  await find.input.fill('(a+)+b')
  await find.input.press('Enter')
  await app.status.getByRole('button', { name: 'Cancel: Finding' }).click()
  await expect(find.outcome).toHaveText('Stopped.')
  await find.input.fill('a{3}$')
  await find.input.press('Enter')
  await expect(find.outcome).toContainText('1 of 1 match.')
})

test('a search of a terabyte streams its matches, leaves the grid usable, and stops', async ({
  launch,
  scratch,
}) => {
  test.skip(process.platform === 'win32', 'Files are not sparse by default.')
  const path = writeHugeFile(scratch.path('huge.bin'), { head: '..needle..' })
  const app = await launch([path])
  const find = findPanel(app)
  await app.ready()
  await app.command('search.find')
  await find.input.fill('needle')
  await find.press('Find All')
  await expect(find.outcome).toHaveText('1 match so far…')
  await app.goTo(2 ** 39)
  await app.page.keyboard.type('41')
  await app.expectBytes(2 ** 39, '41')
  await find.press('Stop')
  await expect(find.outcome).toHaveText('Stopped after 1 match.')
  await expect(app.status.getByRole('progressbar')).toHaveCount(0)
  await expect(find.panel).toContainText('The document has changed')
})
