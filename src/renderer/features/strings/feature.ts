import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'

export default (): Feature => ({
  bottomPanels: [
    {
      id: 'strings',
      title: 'Strings',
      order: 20,
      component: defineAsyncComponent(() => import('./StringsPanel.vue')),
    },
  ],
})
