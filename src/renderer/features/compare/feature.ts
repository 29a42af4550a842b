import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { useComparison } from './comparison'

const CompareDialog = defineAsyncComponent(() => import('./CompareDialog.vue'))
const CompareView = defineAsyncComponent(() => import('./CompareView.vue'))

export default (): Feature => {
  const workspace = useWorkspace()
  const comparison = useComparison()
  const isComparing = (): boolean => comparison.subject !== null

  return {
    commands: [
      {
        id: 'compare.with',
        label: 'Compare With…',
        menu: { name: 'Tools', order: 100 },
        run: () => useLayout().openDialog(CompareDialog),
      },
      {
        id: 'compare.saved',
        label: 'Compare With Saved State',
        menu: { name: 'Tools', order: 110 },
        enabled: () => workspace.tab?.dirty === true,
        run: () => comparison.start({ kind: 'saved' }),
      },
      {
        id: 'compare.next',
        label: 'Next Difference',
        shortcut: 'F7',
        menu: { name: 'Tools', order: 120 },
        enabled: isComparing,
        run: () => comparison.step(1),
      },
      {
        id: 'compare.previous',
        label: 'Previous Difference',
        shortcut: 'Shift+F7',
        menu: { name: 'Tools', order: 130 },
        enabled: isComparing,
        run: () => comparison.step(-1),
      },
      {
        id: 'compare.close',
        label: 'Close Comparison',
        menu: { name: 'Tools', order: 140 },
        enabled: isComparing,
        run: comparison.close,
      },
    ],
    takeover: () => (comparison.isShown ? CompareView : null),
  }
}
