import { askToChangeLength } from '@shared/bridge/editing'
import { UserError } from '@shared/errors'
import { call } from './bridge'
import type { DocumentView } from './document'

/** Why no bytes may be edited through a view just now, or null. Every way to edit asks here. */
export function editRefusal({ document, isOnScreen }: DocumentView): string | null {
  if (document.tab.readOnly) return `${document.tab.name} is read-only.`
  return isOnScreen ? null : `Nothing was changed. Go back to the bytes of ${document.tab.name} to edit them.`
}

export function expectEditable(view: DocumentView): void {
  const refusal = editRefusal(view)
  if (refusal) throw new UserError(refusal)
}

/** Call it before an edit that moves bytes or drops them. It throws CancelledError if the user says no. */
export async function confirmLengthChange(view: DocumentView, action: string, growth: number): Promise<void> {
  if (view.mode === 'overwrite') await call(askToChangeLength, { id: view.document.id, action, growth })
}
