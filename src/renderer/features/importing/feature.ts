import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { openImport } from './open-import'

export default (): Feature => ({
  commands: [
    {
      id: 'file.import',
      label: 'Import…',
      shortcut: 'CmdOrCtrl+I',
      menu: { name: 'File', order: 200 },
      enabled: always,
      run: () => openImport(),
    },
  ],
})
