import { Save } from '@lucide/vue'
import { closeTab, saveDocument } from '@shared/bridge/saving'
import type { Feature } from '../app/features'
import { runTask } from '../app/tasks'
import { useWorkspace } from '../app/workspace'

export default function setup(): Feature {
  const workspace = useWorkspace()

  function save(saveAs: boolean): Promise<unknown> {
    const { id, name } = workspace.active().tab
    return runTask(`Saving ${name}`, saveDocument, { id, saveAs })
  }

  function close(): Promise<void> {
    const { id, name } = workspace.active().tab
    return runTask(`Closing ${name}`, closeTab, { id })
  }

  return {
    commands: [
      {
        id: 'file.save',
        label: 'Save',
        shortcut: 'CmdOrCtrl+S',
        menu: { name: 'File', order: 300 },
        toolbar: { icon: Save, order: 20 },
        run: () => save(false),
      },
      {
        id: 'file.saveAs',
        label: 'Save As…',
        shortcut: 'CmdOrCtrl+Shift+S',
        menu: { name: 'File', order: 310 },
        run: () => save(true),
      },
      {
        id: 'file.close',
        label: 'Close Tab',
        shortcut: 'CmdOrCtrl+W',
        menu: { name: 'File', order: 800 },
        tabMenuOrder: 100,
        run: close,
      },
    ],
  }
}
