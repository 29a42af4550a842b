import type { BigIntStats } from 'node:fs'
import { disk, ignore, withDescriptor } from './disk'
import { explainFileError } from './file-errors'
import { identityOf, looksAlike } from './file-stamp'
import { Journal, witnessOf, type JournalPlan } from './journal'
import { OpenInode } from './open-inode'
import { faultOf, setAside } from './stored-data'
import { entryPath, noOwner } from './state-folder'

/** Leaves a journal of this process for the next one that opens the file. */
export const abandonJournal = (id: string): Promise<unknown> =>
  disk.rename(entryPath(id, 'journal'), entryPath(id, 'journal', noOwner)).catch(ignore)

interface Candidate {
  path: string
  realPath: string
  stats: BigIntStats
}

/** `elsewhere` and `displaced` are journals of another file: one with the same inode number, or that had this name. */
type Outcome = 'before' | 'after' | 'elsewhere' | 'displaced' | { fault: string }

const unfitting = { fault: 'no longer fits, since another program has changed or replaced the file' }

/** Settles a journal that this process has claimed, and says what came of it. Null if it does not concern the file. */
export async function settleJournal(id: string, file: Candidate): Promise<string | null> {
  const { path } = file
  const journalPath = entryPath(id, 'journal')
  try {
    const outcome = await withDescriptor(disk.open(journalPath, 'r+'), async (fd): Promise<Outcome> => {
      let journal: Journal
      try {
        journal = await Journal.read(fd)
      } catch (error) {
        return { fault: faultOf(error) }
      }
      return (
        (await objectionTo(journal.plan, file)) ??
        makeWhole(journal, path, await OpenInode.find(file.realPath, file.stats))
      )
    })
    if (outcome === 'elsewhere') {
      await abandonJournal(id)
      return null
    }
    if (outcome === 'displaced') {
      await disk.rename(journalPath, entryPath(`${id.split('_')[0]}_moved`, 'journal', noOwner))
      return `A save of ${path} was interrupted, but this is another file, and has been left alone. If the earlier one was renamed, open it to make it whole.`
    }
    if (typeof outcome === 'string') {
      await disk.unlink(journalPath)
      return outcome === 'after'
        ? `A save of ${path} was interrupted at its very end. It has been completed.`
        : `A save of ${path} was interrupted. It has been rolled back: the file is as it was before that save.`
    }
    const kept = await setAside(journalPath, 'Its journal', outcome.fault)
    return `A save of ${path} was interrupted, and the file may hold a part of it. ${kept}`
  } catch (error) {
    await abandonJournal(id)
    throw explainFileError(error, `roll back the interrupted save of ${path}`)
  }
}

/** FAT and exFAT have no inodes, and Linux makes up new numbers at each mount. */
const renumberingDrives = [0x4d44, 0x2011bab0]

/** Null if the file is beyond doubt the one that the journal was written for. */
async function objectionTo(plan: JournalPlan, { path, realPath, stats }: Candidate): Promise<Outcome | null> {
  const { witness } = plan
  const isRenamed = plan.path !== realPath
  const namesake = isRenamed ? await disk.stat(plan.path).catch(ignore) : null
  if (namesake && identityOf(namesake) === identityOf(stats) && !looksAlike(namesake, stats))
    return 'elsewhere'
  const isInodeTelling =
    stats.ino !== 0n && !renumberingDrives.includes((await disk.statfs(path).catch(ignore))?.type ?? 0)
  const hasInode = plan.before.inode === String(stats.ino)
  if (isInodeTelling && !hasInode) return 'displaced'
  if (!witness)
    return hasInode && stats.ino !== 0n ? null : { fault: 'does not say enough to be sure of the file' }
  const isBornApart = witness.born !== null && witness.born !== String(stats.birthtimeNs)
  const { untouched } = await withDescriptor(disk.open(path, 'r'), (fd) => witnessOf(fd, plan))
  if (!isBornApart && untouched === witness.untouched) return null
  return isRenamed && (isBornApart || stats.nlink === 1n) ? 'elsewhere' : unfitting
}

async function makeWhole(journal: Journal, path: string, inode: OpenInode | null): Promise<Outcome> {
  const found = await withDescriptor(disk.open(path, 'r'), (fd) => journal.compare(fd))
  if (found === 'foreign') return unfitting
  // If the file is open here, this process has told the user that the save failed, and still reads the old version.
  const side = found === 'after' && !inode ? 'after' : 'before'
  const needsWrite = found !== side || process.platform === 'win32'
  const repair = (): Promise<void> =>
    withDescriptor(disk.open(path, needsWrite ? 'r+' : 'r'), async (fd) => {
      const outlived = await journal.wasOutlived(fd)
      if (found !== side) await journal.apply(fd, side)
      await journal.seal(fd, outlived ? null : side)
    })
  await (inode ? inode.whileWriting(repair) : repair())
  return side
}
