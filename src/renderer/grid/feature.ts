import { Redo2, Undo2 } from '@lucide/vue'
import { defineAsyncComponent } from 'vue'
import { redo, undo } from '@shared/bridge/editing'
import { documentChanged } from '@shared/bridge/workspace'
import { call, onEvent } from '../app/bridge'
import { hasSelection } from '../app/commands'
import type { Command, Feature } from '../app/features'
import { holdInput } from '../app/input-queue'
import { useLayout } from '../app/layout'
import { showInfo } from '../app/messages'
import { inTextField } from '../app/shortcuts'
import { useWorkspace } from '../app/workspace'
import { appearanceCommands } from './appearance-commands'
import { Typist } from './typist'

const EncodingDialog = defineAsyncComponent(() => import('./EncodingDialog.vue'))

export default function grid(): Feature {
  const workspace = useWorkspace()

  onEvent(documentChanged, ({ id, cause, last }) => {
    const view = workspace.documentOf(id)?.view
    if (!view || !last || (cause !== 'undo' && cause !== 'redo')) return
    view.place(last.offset)
    if (view.isOnScreen) return
    const { redoLabel, undoLabel } = view.document.tab
    const step = cause === 'undo' ? `Undid ${redoLabel}` : `Redid ${undoLabel}`
    showInfo(`${step} at ${view.addresses.format(last.offset)}.`)
  })

  // History goes through no cursor, so it works in Compare too, and says what it did where no grid shows that.
  const historyCommand = (step: 'undo' | 'redo'): Omit<Command, 'label'> => ({
    id: `edit.${step}`,
    yieldsToTextFields: true,
    enabled: () =>
      workspace.tab?.readOnly === false &&
      Boolean(workspace.tab?.[`${step}Label`] || workspace.view?.document.pendingEdits),
    run() {
      const { tab, view } = workspace.active()
      holdInput(
        call(step === 'undo' ? undo : redo, { id: tab.id }).then((state) => view.document.follow(state)),
      )
    },
  })

  const commands: Command[] = [
    {
      ...historyCommand('undo'),
      label: 'Undo',
      shortcut: 'CmdOrCtrl+Z',
      menu: { name: 'Edit', order: 100 },
      toolbar: { icon: Undo2, order: 110 },
    },
    {
      ...historyCommand('redo'),
      label: 'Redo',
      shortcut: ['CmdOrCtrl+Shift+Z', 'Ctrl+Y'],
      menu: { name: 'Edit', order: 110 },
      toolbar: { icon: Redo2, order: 120 },
    },
    {
      id: 'edit.delete',
      label: 'Delete',
      menu: { name: 'Edit', order: 299 },
      gridMenuOrder: 199,
      edits: true,
      enabled: hasSelection,
      run: () => new Typist(workspace.active().view).delete('forward'),
    },
    {
      id: 'edit.insertMode',
      label: 'Insert Mode',
      shortcut: ['Insert', 'CmdOrCtrl+Shift+I'],
      yieldsToTextFields: true,
      menu: { name: 'Edit', order: 300 },
      checked: () => workspace.view?.mode === 'insert',
      run() {
        const { view } = workspace.active()
        view.mode = view.mode === 'insert' ? 'overwrite' : 'insert'
        if (!inTextField()) workspace.focusGrid()
      },
    },
    {
      id: 'view.encoding',
      label: 'Text Encoding…',
      menu: { name: 'View', order: 450 },
      run: () => useLayout().openDialog(EncodingDialog),
    },
    ...appearanceCommands(),
  ]
  return { commands }
}
