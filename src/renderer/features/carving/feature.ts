import { defineAsyncComponent } from 'vue'
import { hasBytes } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'

export default (): Feature => ({
  commands: [
    {
      id: 'carving.scan',
      label: 'Find Embedded Files',
      menu: { name: 'Tools', order: 210 },
      enabled: hasBytes,
      async run() {
        const { document } = useWorkspace().active().view
        const scans = (await import('./scans')).scansOf(document)
        if (scans.last?.state !== 'scanning') void scans.start()
        useLayout().showPanel('carving')
      },
    },
  ],
  bottomPanels: [
    {
      id: 'carving',
      title: 'Embedded Files',
      order: 50,
      component: defineAsyncComponent(() => import('./CarvingPanel.vue')),
    },
  ],
})
