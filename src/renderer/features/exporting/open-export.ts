import { listForms } from '@shared/bridge/exporting'
import { call } from '../../app/bridge'
import { useWorkspace } from '../../app/workspace'
import { prepareDialog } from '../../ui/prepare-dialog'

export type Destination = 'file' | 'clipboard' | 'url'

/** The forms are fetched first, so that the dialog opens whole and takes keys at once. */
export function openExport(destination: Destination): Promise<void> {
  const { tab, range } = useWorkspace().active()
  const props = call(listForms, { id: tab.id, range }).then((forms) => ({ initial: { destination, forms } }))
  return prepareDialog(import('./ExportDialog.vue'), props)
}
