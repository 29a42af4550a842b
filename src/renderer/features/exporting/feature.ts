import { FileOutput } from '@lucide/vue'
import { hasBytes } from '../../app/commands'
import type { Feature } from '../../app/features'
import { openExport } from './open-export'

export default (): Feature => ({
  commands: [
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
