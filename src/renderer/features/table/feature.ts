import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'
import { focusedInspection } from '../../app/inspection'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { tableStateOf } from './state'

function open(): void {
  const { view } = useWorkspace()
  if (view) tableStateOf(view.document).seeks = true
  useLayout().showPanel('table')
}

export default (): Feature => ({
  bottomPanels: [
    {
      id: 'table',
      title: 'Table',
      order: 75,
      component: defineAsyncComponent(() => import('./TablePanel.vue')),
    },
  ],
  commands: [
    {
      id: 'table.open',
      label: 'Open as Table',
      menu: { name: 'Tools', order: 220 },
      gridMenuOrder: 230,
      enabled: () => Boolean(focusedInspection()?.identity?.parser),
      run: open,
    },
  ],
})
