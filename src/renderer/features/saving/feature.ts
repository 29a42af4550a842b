import { Save } from '@lucide/vue'
import { call } from '../../app/bridge'
import type { Feature } from '../../app/features'
import { forEveryDocument, useWorkspace } from '../../app/workspace'
import FileBanner from './FileBanner.vue'
import { keepEndInView } from './follow'
import { keepPlace } from './places'
import { showSavesAsTasks } from './save-progress'
import * as calls from '@shared/bridge/saving'

export default function setup(): Feature {
  const workspace = useWorkspace()
  const activeTab = (): { id: number } => ({ id: workspace.active().tab.id })
  forEveryDocument(showSavesAsTasks)
  forEveryDocument(keepPlace)
  forEveryDocument(keepEndInView)

  return {
    slots: { banner: FileBanner },
    commands: [
      {
        id: 'file.save',
        label: 'Save',
        shortcut: 'CmdOrCtrl+S',
        menu: { name: 'File', order: 300 },
        toolbar: { icon: Save, order: 20 },
        run: () => call(calls.saveDocument, { ...activeTab(), saveAs: false }),
      },
      {
        id: 'file.saveAs',
        label: 'Save As…',
        shortcut: 'CmdOrCtrl+Shift+S',
        menu: { name: 'File', order: 310 },
        run: () => call(calls.saveDocument, { ...activeTab(), saveAs: true }),
      },
      {
        id: 'file.reload',
        label: 'Reload from Disk',
        menu: { name: 'File', order: 320 },
        tabMenuOrder: 310,
        enabled: () => Boolean(workspace.tab?.disk),
        run: () => call(calls.reloadDocument, activeTab()),
      },
      {
        id: 'file.reapply',
        label: 'Reapply Edits to Changed File',
        menu: { name: 'File', order: 330 },
        enabled: () => workspace.tab?.disk?.canReapply ?? false,
        run: () => call(calls.reapplyEdits, activeTab()),
      },
      {
        id: 'file.follow',
        label: 'Follow End of File',
        menu: { name: 'File', order: 335 },
        tabMenuOrder: 320,
        enabled: () => workspace.tab?.disk?.kind === 'regular',
        checked: () => workspace.tab?.disk?.following ?? false,
        run: () => call(calls.setFollowing, { ...activeTab(), following: !workspace.tab?.disk?.following }),
      },
      {
        id: 'file.readOnly',
        label: 'Read-Only',
        menu: { name: 'File', order: 340 },
        tabMenuOrder: 300,
        checked: () => workspace.tab?.readOnly ?? false,
        run: () => call(calls.setReadOnly, { ...activeTab(), readOnly: !workspace.tab?.readOnly }),
      },
      {
        id: 'file.close',
        label: 'Close Tab',
        shortcut: 'CmdOrCtrl+W',
        menu: { name: 'File', order: 800 },
        tabMenuOrder: 100,
        run: () => call(calls.closeTab, activeTab()),
      },
    ],
  }
}
