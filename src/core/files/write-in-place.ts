import { CancelledError, errorMessage, UserError } from '@shared/errors'
import { Content } from '../bytes/content'
import type { Supervision } from '../jobs/job'
import { giveAttributes, readAttributes, tellLostAttributes } from './attributes'
import { disk, ignore, nullOn, syncFolder, withDescriptor } from './disk'
import { FileBacking } from './file-backing'
import { explainFileError, fileChangedError } from './file-errors'
import { fileEvents } from './file-events'
import { identityOf, sameStamp, stampOf, type FileStamp } from './file-stamp'
import { Journal, lengthOn, rangesOn, witnessOf, type JournalPlan } from './journal'
import { FileVersion, inTurn, OpenInode } from './open-inode'
import { journalId, settlePendingJournals } from './pending-journals'
import { differingRanges } from './rebase'
import { abandonJournal } from './settle-journal'
import { entryPath, makeFolder, stateFolder } from './state-folder'
import type { CommitOptions } from './write-target'

const progressIntervalMs = 80

function progressOver(total: number, { signal, onProgress }: Supervision): (count: number) => void {
  let done = 0
  let reportedAt = 0
  return (count) => {
    done += count
    if (Date.now() - reportedAt >= progressIntervalMs) {
      reportedAt = Date.now()
      onProgress?.(done, total)
    }
    if (signal?.aborted) throw new CancelledError()
  }
}

/** Makes an existing file hold `content` by writing into it, behind a journal. Gives its new stamp. */
export async function writeInPlace(
  path: string,
  content: Content,
  options: CommitOptions,
): Promise<FileStamp> {
  const found = await disk.stat(path)
  return inTurn(identityOf(found), async () => {
    await settlePendingJournals(path, found)
    const stats = await disk.stat(path)
    const inode = await OpenInode.find(path, stats)
    const before = (await inode?.latest())?.stamp ?? stampOf(stats)
    const now = Date.now() * 1000
    const after = { ...before, size: content.size, modified: now === before.modified ? now + 1000 : now }

    return withDescriptor(inode ? inode.openForWriting(path) : disk.open(path, 'r+'), async (fd) => {
      const old = inode?.current ?? new FileBacking({ fd, size: before.size, name: path })
      const unwitnessed = { path, before, after, ranges: differingRanges(content, old) }
      const plan = { ...unwitnessed, witness: await witnessOf(fd, unwitnessed) }
      const oldCopies = inode && !inode.current.hasCopy ? 2 : 1
      const advance = progressOver(
        oldCopies * lengthOn('before', plan) + 2 * lengthOn('after', plan),
        options,
      )
      const id = journalId(stats, path)

      return withJournal(id, plan, { before: Content.of(old), after: content }, advance, async (journal) => {
        await inode?.keep(rangesOn('before', plan), advance)
        await options.beforeCommit?.(after)
        if (!sameStamp(stampOf(await disk.fstat(fd)), before)) throw fileChangedError(path, 'during the save')
        advance(0)
        const patch = (): Promise<FileStamp> =>
          keepingPrivileges(fd, path, () => applyOrRollBack(journal, id, fd, inode, advance))
        return inode ? inode.whileWriting(patch) : patch()
      })
    })
  })
}

/** The system takes the set-id bits and the capabilities from a program that is written to. */
async function keepingPrivileges<Result>(
  fd: number,
  path: string,
  write: () => Promise<Result>,
): Promise<Result> {
  const mode = Number((await disk.fstat(fd)).mode) & 0o7777
  if ((mode & 0o6111) === 0) return write()
  const attributes = await readAttributes(path)
  try {
    return await write()
  } finally {
    if (attributes) tellLostAttributes(path, await giveAttributes(path, attributes))
    if (mode & 0o6000) await disk.fchmod(fd, mode).catch(ignore)
    const kept = Number((await disk.fstat(fd).catch(ignore))?.mode ?? mode) & 0o7777
    if (kept !== mode) fileEvents.emit('notice', `${path} was written, but could not keep its set-id bits.`)
  }
}

class RollbackError extends UserError {}

/** The journal gets its name only once it is complete and durable. It outlives `use` only if the file is not whole. */
async function withJournal<Result>(
  id: string,
  plan: JournalPlan,
  contents: { before: Content; after: Content },
  advance: (count: number) => void,
  use: (journal: Journal) => Promise<Result>,
): Promise<Result> {
  const [partPath, journalPath] = [entryPath(id, 'part'), entryPath(id, 'journal')]
  let fd: number | undefined
  try {
    let journal: Journal
    try {
      await makeFolder(stateFolder())
      fd = await disk.open(partPath, 'w+', 0o600)
      journal = await Journal.write(fd, plan, contents, advance)
      await disk.rename(partPath, journalPath)
      await syncFolder(stateFolder())
    } catch (error) {
      throw explainFileError(error, `keep a journal in ${stateFolder()}`)
    }
    return await use(journal)
  } catch (error) {
    await disk.unlink(partPath).catch(ignore)
    if (error instanceof RollbackError) await abandonJournal(id)
    else
      await disk
        .unlink(journalPath)
        .catch(nullOn('ENOENT'))
        .catch(() => abandonJournal(id))
    throw error
  } finally {
    if (fd !== undefined) await disk.close(fd).catch(ignore)
  }
}

async function applyOrRollBack(
  journal: Journal,
  id: string,
  fd: number,
  inode: OpenInode | null,
  advance: (count: number) => void,
): Promise<FileStamp> {
  const { path } = journal.plan
  // What another program has appended meanwhile is no part of this version.
  const stampOn = async (side: 'before' | 'after'): Promise<FileStamp> => ({
    ...stampOf(await disk.fstat(fd)),
    size: journal.plan[side].size,
  })
  try {
    await journal.apply(fd, 'after', advance)
    await journal.seal(fd, 'after')
    const stamp = await stampOn('after')
    await disk.unlink(entryPath(id, 'journal'))
    if (inode) inode.current = new FileVersion(inode, inode.current.path, stamp)
    return stamp
  } catch (error) {
    try {
      await journal.apply(fd, 'before')
      await journal.seal(fd, 'before')
      if (inode) inode.current.stamp = await stampOn('before')
    } catch (failure) {
      if (inode) inode.current.era.tornAs = await disk.fstat(fd).then(stampOf, ignore)
      const cause = errorMessage(explainFileError(failure, `write ${path}`))
      throw new RollbackError(
        `${cause} The file may be half written, and will be made whole when it is next opened or saved.`,
      )
    }
    throw error
  }
}
