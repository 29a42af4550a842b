import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'

test('axe finds nothing on the main screens, in either theme', async ({ launch, scratch }) => {
  const app = await launch()
  const { page } = app
  await page.getByRole('heading', { name: 'Bytescope' }).waitFor()
  await expectAccessible(app, 'welcome')

  const damaged = readFileSync('samples/sample.png')
  damaged[30] ^= 1
  await app.answerOpenDialog(scratch.file('damaged.png', damaged))
  await app.command('file.open')
  await page.getByRole('button', { name: 'Fix All' }).waitFor()
  await app.goTo(29)
  await page.keyboard.type('00x')
  await app.select(16, 4)
  await expect(page.getByRole('treeitem', { selected: true })).toContainText('width')
  await expectAccessible(app, 'a document')

  for (const id of ['help.palette', 'help.shortcuts', 'selection.range']) {
    await app.command(id)
    await page.getByRole('dialog').waitFor()
    await expectAccessible(app, id)
    await page.keyboard.press('Escape')
    await app.ready()
  }
  await app.grid.click({ button: 'right' })
  await page.getByRole('menu').waitFor()
  await expectAccessible(app, 'the context menu')
})

test('a screen reader gets one byte and not the grid, and F6 reaches the other panes', async ({ launch }) => {
  const app = await launch(['samples/sample.png'])
  await app.ready()
  await app.goTo(25)
  await expect(app.grid.getByRole('status')).toHaveText('06, offset 0x19, IHDR colorType')
  const heard = await app.grid.ariaSnapshot()
  expect(heard).toContain('textbox "Bytes of sample.png"')
  expect(heard).not.toContain('89 50')

  await app.page.keyboard.press('Shift+F6')
  await expect(app.page.getByRole('tree')).toBeFocused()
  await app.page.keyboard.press('ArrowDown')
  await expect(app.status).toContainText('(26)1 byte selected')
  await app.page.keyboard.press('F6')
  await app.ready()
})

test('the layout holds at 900 × 600 and 200% scale', async ({ launch }) => {
  const app = await launch(['samples/sample.png'], { flags: ['--force-device-scale-factor=2'] })
  await app.resize(900, 600)
  await app.command('view.bottom')
  await app.expectBytes(0, '89 50 4E 47')
  const overflowing = () =>
    app.page
      .locator('.scroller, .tool-bar, .status-bar, .shell')
      .evaluateAll((parts) =>
        parts.filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.className),
      )
  await expect.poll(overflowing).toEqual([])
  expect((await app.grid.boundingBox())!.height).toBeGreaterThan(200)
})
