import { expect, it } from 'vitest'
import { keysLabel, matchesShortcut } from '@shared/shortcut'

const press = (key, code, held = '') => ({
  key,
  code,
  ...Object.fromEntries(['ctrl', 'meta', 'alt', 'shift'].map((name) => [`${name}Key`, held.includes(name)])),
})

it.each([
  ['AZERTY Z, on the W key', 'CmdOrCtrl+Z', press('z', 'KeyW', 'ctrl'), true],
  ['AZERTY W, on the Z key', 'CmdOrCtrl+Z', press('w', 'KeyZ', 'ctrl'), false],
  ["AZERTY's zero key", 'CmdOrCtrl+0', press('à', 'Digit0', 'ctrl'), true],
  ["AZERTY's slash, which needs Shift", 'CmdOrCtrl+/', press('/', 'Period', 'ctrl shift'), true],
  ['Cyrillic', 'CmdOrCtrl+S', press('ы', 'KeyS', 'ctrl'), true],
  ['AltGr, which Windows sends as Ctrl+Alt', 'CmdOrCtrl+E', press('€', 'KeyE', 'ctrl alt'), false],
  ['Redo, which is not Undo', 'CmdOrCtrl+Z', press('Z', 'KeyZ', 'ctrl shift'), false],
  ['an arrow', 'Alt+Left', press('ArrowLeft', 'ArrowLeft', 'alt'), true],
])('%s', (_name, shortcut, key, expected) => expect(matchesShortcut(shortcut, key, false)).toBe(expected))

it('uses Cmd on macOS', () => {
  expect(matchesShortcut('CmdOrCtrl+S', press('s', 'KeyS', 'meta'), true)).toBe(true)
  expect(matchesShortcut('CmdOrCtrl+S', press('s', 'KeyS', 'ctrl'), true)).toBe(false)
  expect([true, false].map((isMac) => keysLabel('CmdOrCtrl+Shift+Z', isMac))).toEqual(['⌘⇧Z', 'Ctrl+Shift+Z'])
})
