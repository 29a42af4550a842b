import type { BigIntStats } from 'node:fs'
import { disk, ignore, withDescriptor } from './disk'
import { explainFileError } from './file-errors'
import { Journal } from './journal'
import { OpenInode } from './open-inode'
import { faultOf, setAside } from './stored-data'
import { entryPath, noOwner } from './state-folder'

/** Leaves a journal of this process for the next one that opens the file. */
export const abandonJournal = (id: string): Promise<unknown> =>
  disk.rename(entryPath(id, 'journal'), entryPath(id, 'journal', noOwner)).catch(ignore)

/** Settles a journal that this process has claimed, and says what came of it. */
export async function settleJournal(id: string, path: string, stats: BigIntStats): Promise<string> {
  const journalPath = entryPath(id, 'journal')
  try {
    const outcome = await withDescriptor(disk.open(journalPath, 'r+'), async (fd) => {
      let journal: Journal
      try {
        journal = await Journal.read(fd)
      } catch (error) {
        return { fault: faultOf(error) }
      }
      return makeWhole(journal, path, await OpenInode.find(stats))
    })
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

async function makeWhole(
  journal: Journal,
  path: string,
  inode: OpenInode | null,
): Promise<'before' | 'after' | { fault: string }> {
  const found = await withDescriptor(disk.open(path, 'r'), (fd) => journal.compare(fd))
  if (found === 'foreign') return { fault: 'no longer fits, since another program has changed the file' }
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
