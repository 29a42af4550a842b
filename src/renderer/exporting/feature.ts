import { FileOutput } from '@lucide/vue'
import { exportFile } from '@shared/bridge/exporting'
import type { Feature } from '../app/features'
import { runTask } from '../app/tasks'
import { useWorkspace } from '../app/workspace'

export default (): Feature => ({
  commands: [
    {
      id: 'file.export',
      label: 'Export…',
      shortcut: 'CmdOrCtrl+E',
      menu: { name: 'File', order: 410 },
      toolbar: { icon: FileOutput, order: 220 },
      run() {
        const { tab, range } = useWorkspace().active()
        return runTask('Exporting', exportFile, { id: tab.id, range, form: 'raw' })
      },
    },
  ],
})
