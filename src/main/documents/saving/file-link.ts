import { basename } from 'node:path'
import { closeUnusedFiles } from '@core/files/descriptors'
import { ignore } from '@core/files/disk'
import { stateOf, type FileState } from '@core/files/file-state'
import { isWritable, largeFileSize, openFile, type OpenedFile } from '@core/files/open-file'
import type { AppWindow } from '../../app/windows/app-window'
import { tabChanged } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'

/** A file this small is copied aside as soon as it is opened. One up to `largeFileSize` is once it is edited or sliced. */
const copiedAtOnce = 2 * 2 ** 20

export interface LinkedFile {
  file: OpenedFile
  writable: boolean
}

export const withAccess = async (file: OpenedFile): Promise<LinkedFile> => ({
  file,
  writable: await isWritable(file),
})

export async function openLinkedFile(path: string, window: AppWindow | undefined): Promise<LinkedFile> {
  const file = await openFile(path)
  for (const text of file.notices) window?.tell({ severity: 'warning', text })
  return withAccess(file)
}

/** Makes `file` the one that the tab saves to and watches. Its bytes are the caller's to put in the document. */
export function linkFile(tab: Tab, { file, writable }: LinkedFile): void {
  if (writable !== (tab.disk?.writable ?? true)) tab.readOnly = !writable
  tab.file = file
  tab.path = file.path
  tab.name = basename(file.path)
  tab.disk = { kind: file.kind, writable, change: 'none', intact: true, canReapply: false }
  tab.recovered = false
  tab.laidOver = null
  keepCopyOf(tab, copiedAtOnce)
}

/** With a copy, a tab keeps its own version when another program writes into the file. It works without one. */
export function keepCopyOf({ file }: Tab, limit = largeFileSize): void {
  if (file?.version && !file.version.hasCopy && file.version.size < limit)
    file.version.keepCopy().catch(ignore)
}

/** Looks at what is at the tab's path now, and shows it in the tab's status. */
export async function checkFile(tab: Tab): Promise<FileState | null> {
  const { file } = tab
  if (file?.kind !== 'regular') return null
  const state = await stateOf(file)
  const { change } = state
  const intact = change === 'none' || ((await file.version?.isIntact()) ?? true)
  if (tab.file !== file) return checkFile(tab)
  const { document, disk } = tab
  if (change === 'changed' && !document.isDirty) return state
  // Undoing the edits must not lead to a reload that takes them away for good.
  if ((change === 'changed' || change === 'overwritten') && document.savedContent) document.markUnsaved()
  if (disk && (change !== disk.change || intact !== disk.intact)) {
    tab.disk = { ...disk, change, intact, canReapply: change === 'changed' && file.version !== null }
    tabChanged(tab)
  }
  return state
}

const releaseDelaysMs = [50, 2000]
let releaseTimers: NodeJS.Timeout[] = []

/** Lets go of the files that nothing needs any more. The second try is for jobs that were still being cancelled. */
export function releaseFilesSoon(): void {
  releaseTimers.forEach(clearTimeout)
  releaseTimers = releaseDelaysMs.map((delay) => setTimeout(() => void closeUnusedFiles(), delay))
}
