import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'

export default (): Feature => ({
  bottomPanels: [
    {
      id: 'text',
      title: 'Text',
      order: 60,
      component: defineAsyncComponent(() => import('./TextPanel.vue')),
    },
    {
      id: 'array',
      title: 'Array',
      order: 70,
      component: defineAsyncComponent(() => import('./ArrayPanel.vue')),
    },
  ],
})
