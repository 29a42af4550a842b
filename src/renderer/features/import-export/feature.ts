import { FileOutput } from '@lucide/vue'
import { editInPage } from '@shared/bridge/clipboard'
import { listForms } from '@shared/bridge/exporting'
import type { ExportOptions } from '@shared/forms'
import { call } from '../../app/bridge'
import { always, hasBytes, hasSelection } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { holdInput } from '../../app/input-queue'
import { inTextField } from '../../app/shortcuts'
import { useWorkspace } from '../../app/workspace'
import { prepareDialog } from '../../ui/dialogs'
import { copyAs, copySelection } from './copying'
import type { Destination } from './ExportDialog.vue'
import { openImport, paste, pasteAs } from './pasting'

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

/** The forms are fetched first, so that the dialog opens whole and takes keys at once. */
function openExport(destination: Destination): Promise<void> {
  const { tab, range } = useWorkspace().active()
  const props = call(listForms, { id: tab.id, range }).then((forms) => ({ initial: { destination, forms } }))
  return prepareDialog(import('./ExportDialog.vue'), props)
}

const clipboardCommands: Command[] = [
  {
    ...editing('cut', 0, () => copySelection(true)),
    label: 'Cut',
    shortcut: 'CmdOrCtrl+X',
    edits: true,
    enabled: hasSelection,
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
  { ...editing('paste', 30, paste), label: 'Paste', shortcut: 'CmdOrCtrl+V', edits: true },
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
]

export default (): Feature => ({
  commands: [
    ...clipboardCommands,
    {
      id: 'file.import',
      label: 'Import…',
      shortcut: 'CmdOrCtrl+I',
      menu: { name: 'File', order: 200 },
      enabled: always,
      run: () => openImport(),
    },
    {
      id: 'file.export',
      label: 'Export…',
      shortcut: 'CmdOrCtrl+E',
      menu: { name: 'File', order: 410 },
      toolbar: { icon: FileOutput, order: 220 },
      gridMenuOrder: 220,
      run: () => openExport('file'),
    },
    {
      id: 'file.sendToUrl',
      label: 'Send to URL…',
      menu: { name: 'File', order: 420 },
      enabled: hasBytes,
      run: () => openExport('url'),
    },
  ],
})
