import { FolderOpen } from '@lucide/vue'
import { defineAsyncComponent } from 'vue'
import { chooseAndOpen, folderOffered } from '@shared/bridge/opening'
import { newDocument } from '@shared/bridge/workspace'
import { call, onEvent } from '../../app/bridge'
import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { acceptDrops, acceptPastes } from './drops'

export default function setup(): Feature {
  acceptDrops()
  acceptPastes()
  onEvent(folderOffered, (offer) =>
    useLayout().openDialog(
      defineAsyncComponent(() => import('./FolderDialog.vue')),
      { offer },
    ),
  )
  return {
    slots: { welcome: defineAsyncComponent(() => import('./RecentFiles.vue')) },
    commands: [
      {
        id: 'file.new',
        label: 'New',
        shortcut: 'CmdOrCtrl+N',
        menu: { name: 'File', order: 100 },
        enabled: always,
        run: () => call(newDocument, {}),
      },
      {
        id: 'file.open',
        label: 'Open…',
        shortcut: 'CmdOrCtrl+O',
        menu: { name: 'File', order: 120 },
        toolbar: { icon: FolderOpen, order: 10 },
        enabled: always,
        run: () => call(chooseAndOpen, {}),
      },
    ],
  }
}
