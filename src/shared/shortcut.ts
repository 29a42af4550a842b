export interface KeyPress {
  key: string
  code: string
  ctrlKey: boolean
  metaKey: boolean
  altKey: boolean
  shiftKey: boolean
}

const keyNames: Record<string, string> = {
  left: 'arrowleft',
  right: 'arrowright',
  up: 'arrowup',
  down: 'arrowdown',
  plus: '+',
  esc: 'escape',
  space: ' ',
  return: 'enter',
}

/** Whether a key press is the shortcut, given in Electron's spelling, on any keyboard layout. */
export function matchesShortcut(shortcut: string, press: KeyPress, isMac: boolean): boolean {
  const parts = shortcut.toLowerCase().split('+')
  const name = parts.pop() ?? ''
  const wanted = keyNames[name] ?? name
  const has = (...modifiers: string[]): boolean => modifiers.some((modifier) => parts.includes(modifier))
  const primary = has('cmdorctrl', 'commandorcontrol')
  if (press.ctrlKey !== (has('ctrl', 'control') || (primary && !isMac))) return false
  if (press.metaKey !== (has('cmd', 'command') || (primary && isMac))) return false
  if (press.altKey !== has('alt', 'option')) return false

  const key = press.key.toLowerCase()
  // Layouts differ in which symbols and digits need Shift.
  const shiftIsFree = /^[^a-z]$/.test(wanted) && key === wanted && !has('shift')
  if (!shiftIsFree && press.shiftKey !== has('shift')) return false
  // A key that gives no ASCII, as in Cyrillic or on AZERTY's digit row, goes by its position.
  return (
    key === wanted ||
    (/^[^ -~]$/.test(key) && press.code.replace(/^(Key|Digit)/, '').toLowerCase() === wanted)
  )
}

const arrows: Record<string, string> = { Left: '←', Right: '→', Up: '↑', Down: '↓', Plus: '+' }
const macLabels: Record<string, string> = {
  ...arrows,
  CmdOrCtrl: '⌘',
  Cmd: '⌘',
  Ctrl: '⌃',
  Alt: '⌥',
  Shift: '⇧',
}
const otherLabels: Record<string, string> = { ...arrows, CmdOrCtrl: 'Ctrl' }

export const keysLabel = (shortcut: string, isMac: boolean): string =>
  shortcut
    .split('+')
    .map((part) => (isMac ? macLabels : otherLabels)[part] ?? part)
    .join(isMac ? '' : '+')
