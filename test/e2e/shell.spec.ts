import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'
import { makePng, withBadCrc } from '../support/png'

test('keys typed while a dialog loads edit no bytes', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.bin', Buffer.from('0001', 'hex'))])
  await app.ready()
  for (const key of ['e', 'i']) {
    // Both go in one turn of the page, so the dialog cannot have loaded in between.
    await app.page.evaluate((key) => {
      const chord = navigator.platform.startsWith('Mac') ? { metaKey: true } : { ctrlKey: true }
      const init = { key, code: `Key${key.toUpperCase()}`, bubbles: true, ...chord }
      document.activeElement!.dispatchEvent(new KeyboardEvent('keydown', init))
      document.execCommand('insertText', false, 'ab')
    }, key)
    await expect(app.page.getByRole('dialog')).toBeVisible()
    await app.page.keyboard.press('Escape')
    await app.ready()
    await app.expectBytes(0, '00 01')
  }
})

test('the focus outlives the control or pane that held it', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.png', withBadCrc(makePng()))])
  const { page } = app
  await app.ready()

  await page.keyboard.press('ControlOrMeta+b')
  await app.status.getByRole('button', { name: '1 problem' }).click()
  await page.getByRole('button', { name: 'Recompute the CRC' }).press('Enter')
  await expect(page.getByText('No problems found.')).toBeVisible()
  await expect(page.getByRole('tree')).toBeFocused()
  await page.keyboard.press('ControlOrMeta+b')
  await app.ready()

  await app.command('panel.hashes')
  await expect(page.getByRole('textbox', { name: 'Digest to check' })).toBeFocused()
  await app.command('panel.array')
  await expect(page.getByRole('tabpanel', { name: 'Array' })).toBeFocused()
  await page.keyboard.press('Escape')
  await app.ready()
  await page.keyboard.press('ControlOrMeta+j')
  await expect(page.getByRole('tabpanel', { name: 'Array' })).toBeVisible()
})

test('a small window keeps the active tab and the values readable', async ({ launch, scratch }) => {
  const names = [...'abcdefg'].map((letter) => `${letter}-holiday-picture.png`)
  const app = await launch(names.map((name) => scratch.file(name, makePng())))
  await expect(app.tabs).toHaveCount(names.length)
  await app.resize(900, 600)
  const name = app.tabs.last().locator('.truncate')
  await expect(name).toBeInViewport({ ratio: 1 })
  expect(await name.evaluate((label) => label.scrollWidth - label.clientWidth)).toBe(0)

  await app.command('panel.bookmarks')
  const value = app.page.getByText('u16 · i16')
  await expect(value).not.toBeInViewport()
  await app.page.getByRole('button', { name: 'Fold the preview away' }).click()
  await expect(value).toBeInViewport()
})

test('a file without a tree, and the palette, say what can be done', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('notes.txt', 'Some plain words.\n')])
  const { page } = app
  await page.getByRole('button', { name: 'Read as Text' }).click()
  await expect(page.getByRole('tabpanel').getByRole('textbox')).toHaveValue('Some plain words.\n')

  await page.keyboard.press('ControlOrMeta+Shift+p')
  const query = page.getByRole('combobox', { name: 'Commands' })
  await query.fill('crop')
  await expect(page.getByRole('option', { name: 'Crop to Selection' })).toBeDisabled()
  await expectAccessible(app)
  await page.keyboard.press('Enter')
  await query.fill('goto')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('dialog', { name: 'Go To' })).toBeVisible()
})
