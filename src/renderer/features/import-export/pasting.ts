import { editInPage, pasteBytes } from '@shared/bridge/clipboard'
import { undo } from '@shared/bridge/editing'
import { stageImport } from '@shared/bridge/importing'
import { formatSize } from '@shared/display'
import { ambiguityNote } from '@shared/forms'
import { call } from '../../app/bridge'
import { dismiss, showMessage, tellOutcome, type ShownMessage } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'
import { prepareDialog } from '../../ui/dialogs'

import { followPlaced, placementIn } from './outcomes'

/** From the clipboard, the dialog starts with its text, and aims at the cursor. */
export function openImport(from?: 'clipboard', readAs?: string): Promise<void> {
  const props = Promise.resolve(from && call(stageImport, { from })).then((pasted) => ({ pasted, readAs }))
  return prepareDialog(import('./ImportDialog.vue'), props)
}

export const pasteAs = (): Promise<void> => openImport('clipboard')

/** It speaks of one paste, and would be false beside the next. */
let refusal: ShownMessage | undefined

/** The hex column decodes the clipboard's text, and the text column takes it as it is. */
export async function paste(): Promise<void> {
  if (refusal) dismiss(refusal)
  const active = useWorkspace().active()
  const { view } = active
  const { cursor, selection } = view
  const into = placementIn(active)
  const decode = view.column === 'hex'
  const pasted = await runTask('Pasting', pasteBytes, { into, decode, encoding: view.textEncoding })
  // Only the page's own paste event can bring files and images.
  if (pasted.kind === 'no-text') return call(editInPage, { action: 'paste' })
  if (pasted.kind === 'unreadable') {
    const text = `Nothing was pasted. ${pasted.message}`
    const run = (): Promise<void> => openImport('clipboard', pasted.form)
    refusal = { severity: 'error', text, action: { label: 'Paste As…', run } }
    return showMessage(refusal)
  }

  const { placed, reading } = pasted
  const notes = [...followPlaced(active, placed), ...pasted.notes]
  const outcome = `Pasted ${formatSize(placed.range.length)}`
  const { stamp } = view.document
  async function chooseAgain(): Promise<void> {
    if (view.isOnScreen && view.document.stamp === stamp) {
      await call(undo, { id: into.id })
      view.place(cursor, selection)
    }
    await pasteAs()
  }
  if (reading && reading.alsoPlausible.length > 0)
    tellOutcome(`${outcome}.`, [...ambiguityNote(reading), ...notes], { label: 'Change…', run: chooseAgain })
  else if (reading && decode) tellOutcome(`${outcome}, read as ${reading.label}.`, notes)
  else if (notes.length > 0) tellOutcome(`${outcome}.`, notes)
}
