import { Slice } from '@lucide/vue'
import { openSlice } from '@shared/bridge/workspace'
import { call } from '../app/bridge'
import { hasSelection } from '../app/commands'
import type { Feature } from '../app/features'
import { useWorkspace } from '../app/workspace'

export default (): Feature => ({
  commands: [
    {
      id: 'slice.open',
      label: 'Open Selection as Slice',
      shortcut: 'CmdOrCtrl+Shift+L',
      menu: { name: 'Selection', order: 200 },
      toolbar: { icon: Slice, order: 210 },
      gridMenuOrder: 200,
      enabled: hasSelection,
      run() {
        const { tab, range } = useWorkspace().active()
        return call(openSlice, { id: tab.id, range })
      },
    },
  ],
})
