import { defineAsyncComponent } from 'vue'
import { rangesOverlap } from '@shared/range'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useByteOrder } from '../../app/settings'
import { focusedValueOf, focusWanted } from './value-state'

export default (): Feature => {
  const byteOrder = useByteOrder()
  return {
    sidePanels: [
      {
        id: 'values',
        title: 'Values',
        order: 10,
        component: defineAsyncComponent(() => import('./ValuesPanel.vue')),
      },
    ],
    commands: [
      {
        id: 'values.edit',
        label: 'Edit Value at Cursor',
        menu: { name: 'Edit', order: 460 },
        edits: true,
        run() {
          useLayout().showsRight = true
          focusWanted.value = true
        },
      },
      {
        id: 'values.bigEndian',
        label: 'Read Values as Big-Endian',
        menu: { name: 'Edit', order: 470 },
        checked: () => byteOrder.value === 'big',
        run: () => (byteOrder.value = byteOrder.value === 'big' ? 'little' : 'big'),
      },
    ],
    marks(view, range) {
      const mark = focusedValueOf(view).value
      return mark && rangesOverlap(range, mark) ? [mark] : []
    },
  }
}
