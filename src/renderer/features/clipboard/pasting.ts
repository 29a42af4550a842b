import { editInPage, pasteBytes } from '@shared/bridge/clipboard'
import { undo } from '@shared/bridge/editing'
import { formatSize } from '@shared/display'
import { ambiguityNote } from '@shared/forms'
import { call } from '../../app/bridge'
import { showInfo, showMessage } from '../../app/messages'
import { inTextField } from '../../app/shortcuts'
import { runTask } from '../../app/tasks'
import { useTextEncoding } from '../../app/text-encoding'
import { useWorkspace } from '../../app/workspace'
import { openImport } from '../importing/open-import'
import { openFiles } from '../opening/open-files'
import { followPlaced, placementIn, tellOutcome } from '../transfer/outcomes'

export const pasteAs = (): Promise<void> => openImport('clipboard')

/** The hex column decodes the clipboard's text, and the text column takes it as it is. */
export async function paste(): Promise<void> {
  const workspace = useWorkspace()
  const active = workspace.active()
  const { view } = active
  const { cursor, selection } = view
  const into = placementIn(active)
  const encoding = view.column === 'text' ? useTextEncoding().value : undefined
  const pasted = await runTask('Pasting', pasteBytes, { into, encoding })
  // Only the page's own paste event can bring files and images.
  if (pasted.kind === 'no-text') return call(editInPage, { action: 'paste' })
  if (pasted.kind === 'unreadable') {
    const text = `Nothing was pasted. ${pasted.message}`
    return showMessage({ severity: 'error', text, action: { label: 'Paste As…', run: pasteAs } })
  }

  const { placed, reading } = pasted
  const notes = [...followPlaced(active, placed), ...pasted.notes]
  const outcome = `Pasted ${formatSize(placed.range.length)}`
  const { stamp } = workspace
  async function chooseAgain(): Promise<void> {
    if (workspace.stamp === stamp) {
      await call(undo, { id: into.id })
      view.place(cursor, selection)
    }
    await pasteAs()
  }
  if (reading && reading.alsoPlausible.length > 0)
    tellOutcome(`${outcome}.`, [...ambiguityNote(reading), ...notes], { label: 'Change…', run: chooseAgain })
  else if (reading && !encoding) tellOutcome(`${outcome}, read as ${reading.label}.`, notes)
  else if (notes.length > 0) tellOutcome(`${outcome}.`, notes)
}

/** Pasted files and images open as documents of their own. */
export function openPastedFiles(event: ClipboardEvent): void {
  const data = event.clipboardData
  if (!data || event.defaultPrevented || !useWorkspace().tab || inTextField()) return
  event.preventDefault()
  if (data.files.length > 0) void openFiles([...data.files])
  else if (!data.getData('text/plain')) showInfo('The clipboard holds nothing to paste.')
}
