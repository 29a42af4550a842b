import { stageImport } from '@shared/bridge/importing'
import { call } from '../../app/bridge'
import { prepareDialog } from '../../ui/prepare-dialog'

/** From the clipboard, the dialog starts with its text, and aims at the cursor. */
export function openImport(from?: 'clipboard'): Promise<void> {
  const props = Promise.resolve(from && call(stageImport, { from })).then((pasted) => ({ pasted }))
  return prepareDialog(import('./ImportDialog.vue'), props)
}
