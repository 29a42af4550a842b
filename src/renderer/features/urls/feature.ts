import { defineAsyncComponent } from 'vue'
import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'

const OpenUrlDialog = defineAsyncComponent(() => import('./OpenUrlDialog.vue'))

export default (): Feature => ({
  commands: [
    {
      id: 'file.openUrl',
      label: 'Open URL…',
      menu: { name: 'File', order: 210 },
      enabled: always,
      run: () => useLayout().openDialog(OpenUrlDialog),
    },
  ],
})
