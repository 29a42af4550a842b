import { onKeyStroke } from '@vueuse/core'
import { defineComponent, type Component } from 'vue'
import { useLayout } from '../app/layout'

const PendingDialog = defineComponent(() => {
  onKeyStroke('Escape', () => void useLayout().closeDialog())
  return () => null
})

/**
 * Opens a dialog whose props take time to fetch. It counts as open meanwhile, so keys meant for it edit no bytes,
 * and Esc or a change of tab calls it off.
 */
export async function prepareDialog(
  module: Promise<{ default: Component }>,
  props: Promise<object>,
): Promise<void> {
  const layout = useLayout()
  layout.openDialog(PendingDialog)
  const pending = layout.dialog
  try {
    const [loaded, fetched] = await Promise.all([module, props])
    if (layout.dialog === pending) layout.openDialog(loaded.default, fetched)
  } finally {
    if (layout.dialog === pending) await layout.closeDialog()
  }
}
