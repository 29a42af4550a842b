import { createHash } from 'node:crypto'
import type { BigIntStats } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { UserError } from '@shared/errors'
import { disk, nullOn, realPathOf } from './disk'
import { identityOf } from './file-stamp'
import { entryPath, isOwnerAlive, sweepStateFolder, thisOwner } from './state-folder'

const otherSaveWaitMs = 3000

const hashOf = (realPath: string): string => createHash('sha256').update(realPath).digest('hex').slice(0, 16)

/** The identity finds a journal through any link, and the path after the disk was mounted afresh. Neither is proof. */
export const journalId = (stats: BigIntStats, realPath: string): string =>
  `${identityOf(stats)}_${hashOf(realPath)}`

/**
 * Makes a file whole if a write in place was interrupted, and gives what to tell the user.
 * Call it in the file's turn: a journal of this process is then one that it has given up.
 */
export async function settlePendingJournals(path: string, stats: BigIntStats): Promise<string[]> {
  const notices: string[] = []
  const passed = new Set<string>()
  for (const deadline = Date.now() + otherSaveWaitMs; ;) {
    const journals = await sweepStateFolder()
    if (journals.length === 0) return notices
    const realPath = await realPathOf(path)
    const [identity, hash] = journalId(stats, realPath).split('_')
    const mayFit = (id: string): boolean =>
      id.endsWith(`_${hash}`) || (stats.ino !== 0n && id.startsWith(`${identity}_`))
    const entry = journals.find(({ id }) => mayFit(id) && !passed.has(id))
    if (!entry) return notices
    if (entry.owner !== thisOwner() && (await isOwnerAlive(entry))) {
      if (Date.now() > deadline)
        throw new UserError(`${path} is being saved by another Bytescope. Try again when it is done.`)
      await sleep(25)
      continue
    }
    // Of two processes that find it, only one succeeds in giving it its own name.
    const claimed = entryPath(entry.id, 'journal')
    if ((await disk.rename(entry.path, claimed).catch(nullOn('ENOENT'))) === null) continue
    const { settleJournal } = await import('./settle-journal')
    const notice = await settleJournal(entry.id, { path, realPath, stats })
    if (notice) notices.push(notice)
    else passed.add(entry.id)
  }
}
