import { copyBytes, copyText } from '@shared/bridge/clipboard'
import { exportFile, type ExportArguments } from '@shared/bridge/exporting'
import { formatSize, plural } from '@shared/display'
import { clipboardLimit, type ExportOptions } from '@shared/forms'
import { confirmLengthChange } from '../../app/editing'
import { showInfo, showMessage, tellOutcome } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'

const limitText = `The clipboard takes up to ${formatSize(clipboardLimit)} of text`

function offerFile(text: string, request: ExportArguments): void {
  const stamp = (): number | undefined => useWorkspace().documentOf(request.id)?.tab.version
  const copiedAt = stamp()
  async function run(): Promise<void> {
    if (stamp() !== copiedAt)
      return showInfo('The document has changed since. Select the bytes again, and use Export.')
    const { name, notes } = await runTask('Exporting', exportFile, request)
    tellOutcome(`Exported ${name}.`, notes)
  }
  showMessage({ severity: 'info', text, action: { label: 'Export to File…', run } })
}

/** `length` is null if the text was too long. */
export function tellCopied(length: number | null, request: ExportArguments): void {
  if (length === null) offerFile(`${limitText}, so nothing was copied.`, request)
  else showInfo(`Copied ${plural(length, 'character')}.`)
}

export async function copyAs(form: string, options: ExportOptions): Promise<void> {
  const { tab, range } = useWorkspace().active()
  const request = { id: tab.id, range, form, options }
  tellCopied(await runTask('Copying', copyText, request), request)
}

/** Other programs get the selection as its column shows it. */
export async function copySelection(cut: boolean): Promise<void> {
  const { tab, view, range } = useWorkspace().active()
  const how: Pick<ExportArguments, 'form' | 'options'> =
    view.column === 'hex'
      ? { form: 'hex', options: { separator: ' ', uppercase: true } }
      : { form: 'text', options: { encoding: view.textEncoding } }
  if (cut) await confirmLengthChange(view, 'cutting', -range.length)
  const isShared = await runTask('Copying', copyBytes, { id: tab.id, range, ...how, cut })
  if (cut) view.place(range.offset)
  if (isShared) return
  const text = `${formatSize(range.length)} can now be pasted in Bytescope. ${limitText}, so other programs need a file.`
  if (cut) showInfo(text)
  else offerFile(text, { id: tab.id, range, form: 'raw', options: {} })
}
