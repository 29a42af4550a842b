import { listForms } from '@shared/bridge/exporting'
import { useLayout } from '../app/layout'
import { call } from '../app/bridge'
import { useWorkspace } from '../app/workspace'

export type Destination = 'file' | 'clipboard' | 'url'

/** The forms are fetched first, so that the dialog opens whole and takes keys at once. */
export async function openExport(destination: Destination): Promise<void> {
  const { tab, range } = useWorkspace().active()
  const [dialog, forms] = await Promise.all([
    import('./ExportDialog.vue'),
    call(listForms, { id: tab.id, range }),
  ])
  useLayout().openDialog(dialog.default, { initial: { destination, forms } })
}
