import { editInPage } from '@shared/bridge/clipboard'
import type { ExportOptions } from '@shared/forms'
import { call } from '../../app/bridge'
import { always, hasBytes, hasSelection, isEditable } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { holdInput } from '../../app/input-queue'
import { inTextField } from '../../app/shortcuts'
import { openExport } from '../exporting/open-export'
import { copyAs, copySelection } from './copying'
import { openPastedFiles, paste, pasteAs } from './pasting'

const quickForms: [form: string, label: string, options: ExportOptions][] = [
  ['hex', 'Hex', {}],
  ['hexdump', 'Hex Dump', {}],
  ['base64', 'Base64', { wrap: 0 }],
  ['data-url', 'Data URL', {}],
  ['escaped', 'Escaped String', {}],
  ['c', 'C Array', {}],
]

/** Chosen from the menu while a text field has the keyboard, it acts on that field. */
const editing = (
  action: 'cut' | 'copy' | 'paste',
  order: number,
  run: () => Promise<void>,
): Omit<Command, 'label'> => ({
  id: `edit.${action}`,
  yieldsToTextFields: true,
  menu: { name: 'Edit', order: 200 + order },
  gridMenuOrder: 100 + order,
  run: () => (inTextField() ? call(editInPage, { action }) : holdInput(run())),
})

export default function clipboard(): Feature {
  addEventListener('paste', openPastedFiles)
  return {
    commands: [
      {
        ...editing('cut', 0, () => copySelection(true)),
        label: 'Cut',
        shortcut: 'CmdOrCtrl+X',
        enabled: () => hasSelection() && isEditable(),
      },
      {
        ...editing('copy', 10, () => copySelection(false)),
        label: 'Copy',
        shortcut: 'CmdOrCtrl+C',
        enabled: hasSelection,
      },
      ...quickForms.map(([form, label, options], index): Command => ({
        id: `edit.copyAs.${form}`,
        label: `Copy as ${label}`,
        menu: { name: 'Edit', order: 220 + index, submenu: 'Copy As' },
        enabled: hasBytes,
        run: () => copyAs(form, options),
      })),
      {
        id: 'edit.copyAs',
        label: 'Copy As…',
        shortcut: 'CmdOrCtrl+Shift+C',
        menu: { name: 'Edit', order: 1220, submenu: 'Copy As' },
        gridMenuOrder: 120,
        enabled: hasBytes,
        run: () => openExport('clipboard'),
      },
      { ...editing('paste', 30, paste), label: 'Paste', shortcut: 'CmdOrCtrl+V', enabled: isEditable },
      {
        id: 'edit.pasteAs',
        label: 'Paste As…',
        shortcut: 'CmdOrCtrl+Shift+V',
        yieldsToTextFields: true,
        menu: { name: 'Edit', order: 240 },
        gridMenuOrder: 140,
        enabled: always,
        run: pasteAs,
      },
    ],
  }
}
