import { constants, type BigIntStats } from 'node:fs'
import { access, readlink, realpath } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, sep } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { UserError } from '@shared/errors'
import type { Supervision } from '../jobs/job'
import { disk, hasCode, nullOn, statIfPresent, withDescriptor } from './disk'
import { fileChangedError } from './file-errors'
import { fileEvents } from './file-events'
import { identityOf, sameStamp, stampOf, type FileStamp } from './file-stamp'
import { inTurn, OpenInode, type FileVersion } from './open-inode'
import { settlePendingJournals } from './pending-journals'
import { sweepStateFolder } from './state-folder'

/** A regular file that is about to be written. */
export interface WriteTarget {
  /** With every symbolic link followed. */
  path: string
  /** Null for a new file. */
  stats: BigIntStats | null
  /** Set if this process has the file open. */
  version: FileVersion | null
  /** An interrupted save was settled on the way, which may have moved the file's stamp. */
  wasSettled?: boolean
}

export interface CommitOptions extends Supervision {
  /** The last chance to back out, by throwing. It gets the stamp that the file is about to have. */
  beforeCommit?: (stamp: FileStamp) => Promise<void>
}

const readerWaitMs = 5000
const standardStreams: Record<string, number> = {
  '/dev/stdout': 1,
  '/dev/fd/1': 1,
  '/dev/stderr': 2,
  '/dev/fd/2': 2,
}

/** Also follows a link whose target does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(nullOn('ENOENT'))
  if (real) return real
  if (path.endsWith('/') || path.endsWith(sep))
    throw new UserError(`Cannot write ${path}: it names a folder.`)
  const folder = await realpath(dirname(path))
  const link = await readlink(path).catch(nullOn('ENOENT', 'EINVAL'))
  if (link === null) return join(folder, basename(path))
  return followLinks(isAbsolute(link) ? link : `${folder}${sep}${link}`)
}

export async function findTarget(name: string): Promise<WriteTarget> {
  const path = await followLinks(name)
  const found = await disk.stat(path).catch(nullOn('ENOENT'))
  if (!found) {
    await sweepStateFolder()
    return { path, stats: null, version: null }
  }
  if (found.isDirectory()) throw new UserError(`Cannot write ${name}: it is a folder.`)
  if (!found.isFile()) throw new UserError(`Cannot write ${name}: it is a device or a pipe, not a file.`)
  // A rename would get past the file's own permissions.
  await access(path, constants.W_OK).catch(nullOn('ETXTBSY'))
  return inTurn(identityOf(found), async () => {
    const notices = await settlePendingJournals(path, found)
    for (const notice of notices) fileEvents.emit('notice', notice)
    const stats = await disk.stat(path)
    const version = (await (await OpenInode.find(path, stats))?.latest()) ?? null
    return { path, stats, version, wasSettled: notices.length > 0 }
  })
}

/** The last look before a write commits. */
export async function expectAsFound({ path, stats, version }: WriteTarget, during: string): Promise<void> {
  const now = await statIfPresent(path)
  const isAsFound = sameStamp(now && stampOf(now), stats && stampOf(stats))
  if (!isAsFound || (version && !(await version.inode.isUnchanged()))) throw fileChangedError(path, during)
}

/** A rename would part a file from its other hard links, and Windows refuses one over an open file. */
export const mustKeepInode = ({ stats, version }: WriteTarget): boolean =>
  stats !== null && (stats.nlink > 1n || (process.platform === 'win32' && version !== null))

/** Whether a path leads to something that takes bytes as they come and has none to lose, such as /dev/null or a pipe. */
export async function isStream(path: string): Promise<boolean> {
  if (Object.hasOwn(standardStreams, path)) return true
  const stats = await disk.stat(path).catch(nullOn('ENOENT'))
  return stats !== null && (stats.isFIFO() || stats.isCharacterDevice())
}

export async function writeToStream<Result>(
  path: string,
  write: (fd: number) => Promise<Result>,
): Promise<Result> {
  if (Object.hasOwn(standardStreams, path)) return write(standardStreams[path])
  // A plain open would wait without end for a pipe's reader.
  return withDescriptor(openOnceRead(path), () => withDescriptor(disk.open(path, constants.O_WRONLY), write))
}

async function openOnceRead(path: string): Promise<number> {
  for (const deadline = Date.now() + readerWaitMs; ; await sleep(20)) {
    try {
      return await disk.open(path, constants.O_WRONLY | (constants.O_NONBLOCK ?? 0))
    } catch (error) {
      if (!hasCode(error, 'ENXIO') || Date.now() > deadline) throw error
    }
  }
}
