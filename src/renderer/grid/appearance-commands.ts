import { plural } from '@shared/display'
import { always } from '../app/commands'
import type { Command } from '../app/features'
import { defaultFontSize, groupChoices, preferences, rowLengthChoices } from './preferences'

type Preferences = typeof preferences

function choices<Key extends keyof Preferences>(
  key: Key,
  submenu: string,
  order: number,
  options: [Preferences[Key], string][],
): Command[] {
  return options.map(([value, label], index) => ({
    id: `view.${key}.${value}`,
    label,
    menu: { name: 'View', submenu, order: order + index },
    enabled: always,
    checked: () => preferences[key] === value,
    run: () => (preferences[key] = value),
  }))
}

const byteCounts = (counts: number[]): [number, string][] =>
  counts.map((count) => [count, plural(count, 'Byte')])

const zoom = (id: string, label: string, shortcut: string[], order: number, size: () => number): Command => ({
  id: `view.${id}`,
  label,
  shortcut,
  menu: { name: 'View', order },
  enabled: always,
  run: () => (preferences.fontSize = size()),
})

export const appearanceCommands = (): Command[] => [
  ...choices('bytesPerRow', 'Bytes per Row', 400, [[0, 'Fit to Window'], ...byteCounts(rowLengthChoices)]),
  ...choices('group', 'Grouping', 410, byteCounts(groupChoices)),
  ...choices('decimalOffsets', 'Offsets', 420, [
    [false, 'Hexadecimal'],
    [true, 'Decimal'],
  ]),
  ...choices('colouring', 'Colour', 430, [
    ['field', 'By Field'],
    ['class', 'By Byte Class'],
    ['none', 'None'],
  ]),
  zoom('zoomIn', 'Larger Font', ['CmdOrCtrl+=', 'CmdOrCtrl+Plus'], 500, () => preferences.fontSize + 1),
  zoom('zoomOut', 'Smaller Font', ['CmdOrCtrl+-'], 510, () => preferences.fontSize - 1),
  zoom('zoomReset', 'Default Font Size', ['CmdOrCtrl+0'], 520, () => defaultFontSize),
]
