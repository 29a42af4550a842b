import { expect, test } from 'vitest'
import { menuTemplate, type MenuState } from '../../../src/main/app/menus/template'

const entry = (id, menu, order, more = {}) => ({ id, label: id, menu, order, enabled: true, ...more })
const entries = [
  entry('file.quit', 'File', 910),
  entry('file.open', 'File', 120),
  entry('edit.copy', 'Edit', 210, { enabled: false }),
  entry('edit.asHex', 'Edit', 230, { submenu: 'Copy As', enabled: false }),
  entry('edit.asC', 'Edit', 220, { submenu: 'Copy As', enabled: false }),
  entry('edit.fill', 'Edit', 400),
  entry('help.about', 'Help', 300),
]

const build = (state: Partial<MenuState>) =>
  menuTemplate(
    { platform: 'linux', entries, editingText: false, recent: [], ...state },
    { run() {}, openRecent() {}, clearRecent() {} },
  )
const names = (items) => items.map((item) => item.id ?? item.label ?? item.role ?? '-')
const outline = (state: Partial<MenuState>) =>
  Object.fromEntries(build(state).map((menu) => [menu.label ?? menu.role, names(menu.submenu ?? [])]))

test.each(['linux', 'win32'] as const)('%s has mnemonics, with Quit and About in their menus', (platform) => {
  expect(outline({ platform, editingText: true })).toEqual({
    '&File': ['file.open', 'Open Recent', '-', 'file.quit'],
    '&Edit': ['edit.copy', 'submenu.Copy As', '-', 'edit.fill'],
    '&Help': ['help.about'],
  })
})

test('macOS has the application menu and the standard Window menu', () => {
  const menus = outline({ platform: 'darwin' })
  expect(Object.keys(menus)).toEqual(['appMenu', 'File', 'Edit', 'View', 'Window'])
  expect(menus.File).toEqual(['file.open', 'Open Recent'])
  expect(menus.Window).toEqual(['minimize', 'zoom', '-', 'front'])
})

test('on macOS a text field gets the system’s own editing commands', () => {
  expect(outline({ platform: 'darwin', editingText: true }).Edit.join(' ')).toBe(
    'undo redo - cut copy paste selectAll - submenu.Copy As - edit.fill',
  )
})

test('a submenu is sorted, and disabled when all of it is', () => {
  const copyAs = build({})[1].submenu[1]
  expect([copyAs.enabled, names(copyAs.submenu)]).toEqual([false, ['edit.asC', 'edit.asHex']])
})

test('a file’s name stays text in a label', () => {
  const recent = [{ id: 0, name: 'a&b\n\u202Egnp.exe', folder: '~' }]
  expect(build({ recent })[0].submenu[1].submenu[0].label).toBe('a&&b\\x0A\\u202Egnp.exe — ~')
})
