import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'
import { chunk, idat, iend, ihdr, pngOf, u32 } from '../support/png'

test('records open as a table that is sorted, filtered, edited, plotted and exported', async ({
  launch,
  scratch,
}) => {
  const gammas = Array.from({ length: 600 }, (_, at) => 1000 + ((at * 37) % 600))
  const pngWith = (values: number[]) =>
    pngOf(ihdr(), ...values.map((value) => chunk('gAMA', u32(value))), idat(), iend)
  const path = scratch.file('many.png', pngWith(gammas))
  const app = await launch([path])
  const { keyboard } = app.page
  const panel = app.page.locator('.table-panel')
  const table = panel.getByRole('grid')
  const row = table.getByRole('row', { selected: true })
  const cell = row.locator('.current .value')
  const field = app.page.getByRole('treeitem', { selected: true })
  const offsetOf = (index: number) => 33 + 16 * index + 8
  await app.ready()

  await app.page.getByRole('treeitem', { name: /IHDR/ }).click({ button: 'right' })
  await app.page.getByRole('menuitem', { name: 'Open as Table' }).click()
  await expect(panel.getByRole('status')).toHaveText('603 records')
  await expect(table).toBeFocused()
  await expect(row).toContainText('IHDR')
  expect(await table.getByRole('row').count()).toBeLessThan(30)

  // The grid leads the table, and the table leads the grid and the tree.
  await app.goTo(offsetOf(400) + 1)
  await expect(row.getByRole('rowheader')).toHaveText('401')
  await expect(cell).toHaveText(String(gammas[400]))
  await table.focus()
  await keyboard.press('ArrowDown')
  await expect(app.status).toContainText(`Offset 0x${offsetOf(401).toString(16).toUpperCase()}`)
  await expect(field).toContainText(`gamma${gammas[401]}`)

  await keyboard.press('s')
  await keyboard.press('s')
  await expect(table.getByRole('columnheader', { name: 'gamma' })).toHaveAttribute('aria-sort', 'descending')
  await keyboard.press('/')
  await keyboard.type('gama > 1\n')
  await expect(panel.getByRole('status')).toContainText('No column is named "gama"')
  await panel.getByRole('textbox', { name: 'Filter' }).fill('gamma >= 1597')
  await keyboard.press('Enter')
  await expect(panel.getByRole('status')).toHaveText('3 of 603 records')
  await keyboard.press('ArrowDown')
  await keyboard.press('ControlOrMeta+End')
  await expect(cell).toHaveText('1597')

  await keyboard.press('Enter')
  await table.getByRole('textbox').fill('many')
  await keyboard.press('Enter')
  await expect(panel.getByRole('status')).toContainText('gamma must be a whole number')
  await table.getByRole('textbox').fill('45455')
  await keyboard.press('Enter')
  await expect(row).toHaveAttribute('aria-rowindex', '2')
  await expect(cell).toHaveText('45455')
  await expect(table).toBeFocused()
  await app.save()
  expect(readFileSync(path)).toEqual(pngWith(gammas.map((value) => (value === 1597 ? 45455 : value))))
  await keyboard.press('ControlOrMeta+z')
  await expect(row).toHaveAttribute('aria-rowindex', '4')
  await expect(cell).toHaveText('1597')
  await expect(row).toContainText('correct')

  await keyboard.press('p')
  await expect(panel.locator('.summary span')).toHaveText(['min 1597', 'max 1599', 'mean 1598'])
  await panel.getByRole('slider').click()
  await expect(cell).toHaveText('1598')
  await expectAccessible(app)

  await app.answerSaveDialog(scratch.path('rows.json'))
  await panel.getByRole('button', { name: 'Export table' }).click()
  await app.page.getByRole('menuitem', { name: 'Export as JSON…' }).click()
  await expect(app.messages).toContainText('Exported 3 rows to rows.json.')
  expect(JSON.parse(readFileSync(scratch.path('rows.json'), 'utf8'))).toMatchObject(
    [1599, 1598, 1597].map((gamma) => ({ '#': gammas.indexOf(gamma) + 1, type: 'gAMA', gamma })),
  )
})
