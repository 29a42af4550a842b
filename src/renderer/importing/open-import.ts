import { stageImport } from '@shared/bridge/importing'
import { call } from '../app/bridge'
import { useLayout } from '../app/layout'

/** From the clipboard, the dialog starts with its text, and aims at the cursor. */
export async function openImport(from?: 'clipboard'): Promise<void> {
  const [dialog, pasted] = await Promise.all([
    import('./ImportDialog.vue'),
    from && call(stageImport, { from }),
  ])
  useLayout().openDialog(dialog.default, { pasted })
}
