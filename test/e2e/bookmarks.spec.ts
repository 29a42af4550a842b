import { existsSync, readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { expectLogged, typeHex } from '../support/saving-app'

const rows = (app: App) => app.page.getByRole('listbox', { name: 'Bookmarks' }).getByRole('option')

async function bookmark(app: App, offset: number, length: number, name: string) {
  await app.select(offset, length)
  await app.page.keyboard.press('ControlOrMeta+d')
  await expect(app.page.getByRole('textbox', { name: 'Name' })).toBeFocused()
  await app.page.keyboard.type(`${name}\n`)
  await app.ready()
}

async function remove(app: App, offset: number, length: number) {
  await app.answerQuestions('Change Length')
  await app.select(offset, length)
  await app.page.keyboard.press('Delete')
}

test('bookmarks are named, move with edits and undo, and export', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.bin', Buffer.alloc(256, 1))])
  const { page } = app
  await app.ready()
  await app.command('panel.bookmarks')
  await expect(page.locator('.bookmarks-panel')).toContainText('No bookmarks yet')
  await bookmark(app, 0x40, 4, '=tail')
  await bookmark(app, 0x10, 8, 'head')
  await expect(rows(app)).toHaveText([/0x10\s*8 bytes\s*head/, /0x40\s*4 bytes\s*=tail/])
  await expect(app.grid.locator('.byte-rows path[style*="fill: var(--hue-2)"]')).toBeVisible()

  await remove(app, 8, 0x18)
  await expect(rows(app)).toHaveText([/0x8\s*bytes gone/, /0x28\s*4 bytes/])
  await page.keyboard.press('ControlOrMeta+z')
  await expect(rows(app)).toHaveText([/0x10\s*8 bytes/, /0x40\s*4 bytes/])
  await app.goTo(0x20)
  await page.keyboard.press('F2')
  await expect(app.status).toContainText('Offset 0x40')
  await page.keyboard.press('Shift+F2')
  await expect(app.status).toContainText('8 bytes selected')

  await rows(app).first().dblclick()
  await page.getByRole('textbox', { name: 'Name' }).fill('head, "new"')
  await page.getByRole('radio', { name: 'pink' }).check()
  await expectAccessible(app)
  await page.keyboard.press('Enter')
  await rows(app).last().click()
  await page.keyboard.press('Delete')
  await expect(rows(app)).toHaveCount(1)
  await page.getByRole('button', { name: 'Put Back' }).click()
  await expect(rows(app)).toHaveCount(2)
  await expectAccessible(app)

  for (const form of ['csv', 'json']) {
    await app.answerSaveDialog(scratch.path(`out.${form}`))
    await app.command(`bookmarks.export.${form}`)
    await expect(app.messages).toContainText(`Exported 2 bookmarks to out.${form}`)
  }
  expect(readFileSync(scratch.path('out.csv'), 'utf8')).toBe(
    `name,color,offset,length\n"head, ""new""",pink,16,8\n'=tail,blue,64,4\n`,
  )
  expect(JSON.parse(readFileSync(scratch.path('out.json'), 'utf8')).bookmarks[1]).toEqual({
    name: '=tail',
    color: 'blue',
    offset: 64,
    length: 4,
  })
})

test('bookmarks are kept per file after Save, Save As and closing unsaved', async ({ launch, scratch }) => {
  const [original, copy] = [scratch.file('a.bin', Buffer.alloc(256, 1)), scratch.path('copy.bin')]
  const first = await launch([original])
  await first.ready()
  await bookmark(first, 0x40, 4, 'early')
  await remove(first, 0, 1)
  await first.save()
  await remove(first, 0, 2)
  await first.answerSaveDialog(copy)
  await first.command('file.saveAs')
  await expect.poll(() => first.title()).toMatch(/^copy\.bin/)
  await remove(first, 0, 16)
  await bookmark(first, 0x80, 2, 'late')
  await first.answerQuestions("Don't Save")
  await first.electron.close()

  const second = await launch([original, copy])
  await expect(second.tabs).toHaveCount(2)
  await second.command('panel.bookmarks')
  await expect(rows(second)).toHaveText([/0x3D\s*4 bytes\s*early/, /0x90\s*2 bytes\s*late/])
  await second.tabs.first().click()
  await expect(rows(second)).toHaveText([/0x3F\s*4 bytes\s*early/])
})

test('bookmarks follow the edits that are recovered after a crash', async ({ launch, scratch }) => {
  const first = await launch([scratch.file('a.bin', Buffer.alloc(256, 1))])
  await first.ready()
  await bookmark(first, 0x40, 4, 'kept')
  await remove(first, 0, 16)
  await typeHex(first, 'c0ffee')
  await expectLogged(scratch, 'a.bin', 'ee')
  await expect.poll(() => existsSync(scratch.path('user-data/bookmarks.json'))).toBe(true)
  await first.kill()

  const second = await launch()
  await second.ready()
  await second.command('panel.bookmarks')
  await expect(rows(second)).toHaveText([/0x30\s*4 bytes\s*kept/])
  await second.command('edit.undo')
  await expect(rows(second)).toHaveText([/0x40\s*4 bytes\s*kept/])
})
