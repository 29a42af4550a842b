import { LocateFixed } from '@lucide/vue'
import { isMac } from '../../app/bridge'
import { hasBytes } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import GoToPrompt from './GoToPrompt.vue'
import SelectRangePrompt from './SelectRangePrompt.vue'

export default function navigation(): Feature {
  const workspace = useWorkspace()
  const layout = useLayout()

  const travel = (
    direction: 'back' | 'forward',
    label: string,
    shortcut: string,
    order: number,
  ): Command => ({
    id: `go.${direction}`,
    label,
    shortcut,
    yieldsToTextFields: true,
    menu: { name: 'Go', order },
    enabled: () => Boolean(workspace.view?.[direction].length),
    run: () => workspace.view?.travel(direction),
  })

  return {
    commands: [
      {
        id: 'go.offset',
        label: 'Go to Offset…',
        shortcut: 'CmdOrCtrl+G',
        menu: { name: 'Go', order: 100 },
        toolbar: { icon: LocateFixed, order: 320 },
        run: () => layout.openDialog(GoToPrompt),
      },
      travel('back', 'Back', isMac ? 'Cmd+[' : 'Alt+Left', 110),
      travel('forward', 'Forward', isMac ? 'Cmd+]' : 'Alt+Right', 120),
      {
        id: 'selection.all',
        label: 'Select All',
        shortcut: 'CmdOrCtrl+A',
        yieldsToTextFields: true,
        menu: { name: 'Selection', order: 100 },
        enabled: hasBytes,
        run() {
          const { view } = workspace.active()
          Object.assign(view, { cursor: 0, selection: { offset: 0, length: view.size } })
        },
      },
      {
        id: 'selection.range',
        label: 'Select Range…',
        shortcut: 'CmdOrCtrl+L',
        menu: { name: 'Selection', order: 110 },
        enabled: hasBytes,
        run: () => layout.openDialog(SelectRangePrompt),
      },
    ],
  }
}
