import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'

const FormatBadge = defineAsyncComponent(() => import('./FormatBadge.vue'))
const FormatDialog = defineAsyncComponent(() => import('./FormatDialog.vue'))

export default (): Feature => ({
  slots: { formatBadge: FormatBadge },
  commands: [
    {
      id: 'identity.show',
      label: 'File Format and Parser…',
      menu: { name: 'Tools', order: 200 },
      run: () => useLayout().openDialog(FormatDialog),
    },
  ],
})
