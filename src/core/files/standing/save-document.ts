import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { ignore, realPathOf } from '../disk'
import { explainFileError } from '../file-errors'
import type { FileStamp } from '../file-stamp'
import { isFileAt, isWritable } from '../open-file'
import type { SaveOptions } from '../save-file'
import { withAccess, type FileDocument, type User } from './file-document'
import { rules } from './standing'

interface Destination {
  path: string
  /** For the document's own file: what the user knows to be there. */
  expected?: FileStamp | null
}

export interface SaveRequest extends Pick<SaveOptions, 'beforeReplacing'> {
  saveAs?: boolean
}

const saves = new WeakMap<FileDocument, Promise<unknown>>()
const cancellers = new WeakMap<FileDocument, AbortController>()

export const cancelSave = (open: FileDocument): void => cancellers.get(open)?.abort()

/** Null if no save of the document is running or waiting. */
export const savesEnded = (open: FileDocument): Promise<unknown> | null => saves.get(open) ?? null

/** Saves after any save that is under way. Throws CancelledError if the user backs out. */
export function saveDocument(open: FileDocument, user: User, request: SaveRequest = {}): Promise<void> {
  const saved = (saves.get(open) ?? Promise.resolve()).then(async () => {
    const destination = await (request.saveAs ? chooseDestination(open, user) : ownDestination(open, user))
    if (destination) await write(open, destination, request)
  })
  const ended: Promise<unknown> = saved
    .catch(ignore)
    .then(() => saves.get(open) === ended && saves.delete(open))
  saves.set(open, ended)
  return saved
}

async function chooseDestination(open: FileDocument, user: User): Promise<Destination> {
  const path = await user.chooseSavePath(open.name)
  const real = await realPathOf(path)
  const { file } = open
  if (!file) return { path }
  if (real === (await realPathOf(file.path))) return overOwnFile(open, user, path)
  // Another name of the file that was opened is the document's own only while its path has that file too.
  const isLink = (await isFileAt(file, real)) && (await file.version?.inode.isAt(file.path).catch(ignore))
  return isLink ? overOwnFile(open, user, path) : { path }
}

/** Null if there is nothing to write. */
async function ownDestination(open: FileDocument, user: User): Promise<Destination | null> {
  const { file, name } = open
  if (!file) return chooseDestination(open, user)
  if (!(await isWritable(file))) {
    const detail = 'You can save it under another name.'
    await user.ask({ message: `${name} is read-only.`, detail, choices: ['Save As…'] })
    return chooseDestination(open, user)
  }
  if (!open.document.isDirty) {
    await open.look().catch(ignore)
    if (open.wantsReload) await open.reload(user)
    if (!open.isUnsaved) return null
  }
  return overOwnFile(open, user, file.path)
}

const harms: Record<string, string> = {
  grown: 'has been added to by another program',
  overwritten: 'has been replaced by an export or a save',
}

async function overOwnFile(open: FileDocument, user: User, path: string): Promise<Destination> {
  const state = await open.look({ closely: true }).catch((error: unknown) => {
    throw explainFileError(error, `save ${path}`)
  })
  if (!state) return { path }
  const lost = open.recovered ? (open.laidOver?.lost ?? 0) : 0
  if (rules[open.standing].guardsFile || lost > 0) {
    const harm = `${open.name} ${harms[state.change] ?? 'has been changed by another program'}.`
    if (!open.disk?.intact) {
      const advice = 'Reapply your edits, or reload.'
      throw new UserError(`${harm} The bytes around your edits are gone, so nothing was saved. ${advice}`)
    }
    const message = lost > 0 ? `${plural(lost, 'byte')} of ${open.name} could not be recovered.` : harm
    const detail = 'Overwriting leaves the file with just the bytes that this tab shows.'
    if ((await user.ask({ message, detail, choices: ['Save As…', 'Overwrite'] })) === 'Save As…')
      return chooseDestination(open, user)
  }
  return { path, expected: state.stamp }
}

async function write(
  open: FileDocument,
  { path, expected }: Destination,
  request: SaveRequest,
): Promise<void> {
  const canceller = new AbortController()
  const showProgress = (fraction: number | null): void => {
    open.saveProgress = fraction
    open.onStatus()
  }
  const written = open.content
  cancellers.set(open, canceller)
  showProgress(0)
  try {
    const { saveFile } = await import('../save-file')
    await saveFile(path, written, {
      expected,
      // A file that was deleted comes back no more public than it was.
      mode: path === open.path ? open.file?.mode : undefined,
      signal: canceller.signal,
      onProgress: (done, total) => showProgress(done / total),
      beforeReplacing: request.beforeReplacing,
      // Before the write counts as ended, or a look could take it for somebody else's.
      onSaved: async (file) => {
        open.link(await withAccess(file))
        open.document.markSaved(written, file.content)
      },
    })
  } finally {
    cancellers.delete(open)
    showProgress(null)
  }
}
