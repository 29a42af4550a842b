import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'

export default (): Feature => ({
  bottomPanels: [
    {
      id: 'hashes',
      title: 'Hashes',
      order: 30,
      component: defineAsyncComponent(() => import('./HashesPanel.vue')),
    },
  ],
})
