import { basename } from 'node:path'
import { Content } from '../../bytes/content'
import { ignore } from '../disk'
import { unopenedFile } from '../open-file'
import { changesFrom } from '../rebase'
import type { LoggedTab, Restored } from '../recovery/restore-log'
import { withAccess, type FileDocument } from './file-document'

/** What a recovery log holds of how a document stands to its file. */
export interface LoggedStanding extends LoggedTab {
  unsaved: boolean
}

export const loggedStanding = ({ file, document }: FileDocument): LoggedStanding => ({
  file: file && { path: file.path, stamp: file.version?.stamp ?? file.stamp },
  unsaved: document.isDirty,
})

/** Null if the document is just its file. */
export const loggedContent = (open: FileDocument): Content | null =>
  open.isUnsaved || !open.file ? open.content : null

/**
 * Brings a document back from its log, or gives null for one without edits whose bytes are gone. `show` gets it before
 * the edits are made, so that whatever follows edits sees them.
 */
export async function recoverDocument<Open extends FileDocument>(
  { tab: logged, file, fileIsKnown, content, laidOver }: Restored<LoggedStanding>,
  make: (content: Content) => Open,
  show: (open: Open) => void,
): Promise<Open | null> {
  const { unsaved } = logged
  if (!unsaved && !file && (laidOver || !content)) return null
  const open = make(file?.content ?? content ?? Content.empty)
  if (unsaved && !file) open.document.markUnsaved()
  if (logged.file) {
    // Saving over a file that is not the one that was edited must ask first.
    const isStale = !file || (unsaved && file.kind === 'regular' && !fileIsKnown)
    open.link(
      await withAccess(isStale ? unopenedFile(logged.file.path, logged.file.stamp, open.content) : file),
    )
  }
  open.recovered = unsaved
  if (unsaved && laidOver)
    open.laidOver = { names: laidOver.paths.map((path) => basename(path)), lost: laidOver.lost }
  show(open)
  if (unsaved && file && content)
    open.document.commit(content, changesFrom(file.content, content), { label: 'Recover Edits' })
  await open.look().catch(ignore)
  return open
}
