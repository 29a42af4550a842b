import { Command as CommandIcon } from '@lucide/vue'
import { defineAsyncComponent } from 'vue'
import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'

const CommandPalette = defineAsyncComponent(() => import('./CommandPalette.vue'))
const ShortcutSheet = defineAsyncComponent(() => import('./ShortcutSheet.vue'))

export default function palette(): Feature {
  const { openDialog } = useLayout()
  return {
    commands: [
      {
        id: 'help.palette',
        label: 'Command Palette…',
        shortcut: ['CmdOrCtrl+Shift+P', 'F1'],
        menu: { name: 'View', order: 100 },
        toolbar: { icon: CommandIcon, order: 400 },
        enabled: always,
        run: () => openDialog(CommandPalette),
      },
      {
        id: 'help.shortcuts',
        label: 'Keyboard Shortcuts',
        shortcut: 'CmdOrCtrl+/',
        menu: { name: 'Help', order: 100 },
        enabled: always,
        run: () => openDialog(ShortcutSheet),
      },
    ],
  }
}
