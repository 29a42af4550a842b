import { always } from '../app/commands'
import type { Feature } from '../app/features'
import { useLayout } from '../app/layout'

export default (): Feature => ({
  commands: [
    {
      id: 'file.openUrl',
      label: 'Open URL…',
      menu: { name: 'File', order: 210 },
      enabled: always,
      run: async () => useLayout().openDialog((await import('./OpenUrlDialog.vue')).default),
    },
  ],
})
