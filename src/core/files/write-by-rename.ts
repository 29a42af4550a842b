import type { BigIntStats } from 'node:fs'
import { dirname } from 'node:path'
import { CancelledError, errorMessage, UserError } from '@shared/errors'
import { Content } from '../bytes/content'
import { copyAttributes, tellLostAttributes } from './attributes'
import { disk, hasCode, nullOn, syncFolder, withDescriptor } from './disk'
import { FileBacking } from './file-backing'
import { alreadyExistsError, explainFileError } from './file-errors'
import { stampOf, type FileStamp } from './file-stamp'
import { announceTemporary } from './state-folder'
import type { CommitOptions, WriteTarget } from './write-target'

export interface RenameOptions extends CommitOptions {
  replace: boolean
  /** For a file that does not exist yet. The umask applies. */
  mode?: number
  /** One of our own stores, whose attributes are not worth a message. */
  isOurs?: boolean
}

const flushIntervalMs = 30

/**
 * Writes a temporary file beside the target, and renames it into place. Gives null, before it calls `write`, if
 * an existing file can only be written in place: its folder takes no new file, or its owner would be lost.
 */
export async function writeByRename<Result>(
  { path, stats }: WriteTarget,
  write: (fd: number) => Promise<Result>,
  options: RenameOptions,
): Promise<{ result: Result; stamp: FileStamp } | null> {
  const temporary = await announceTemporary(dirname(path))
  try {
    const opening = disk.open(temporary.path, 'wx+', stats ? 0o600 : (options.mode ?? 0o666))
    if (stats && (await opening.catch(nullOn('EACCES', 'EPERM', 'EROFS'))) === null) return null
    const written = await withDescriptor(opening, async (fd) => {
      if (stats && !(await takeOwner(fd, stats))) return null
      const result = await flushingMeanwhile(fd, () => write(fd))
      const lost = stats && !options.isOurs ? await copyAttributes(path, temporary.path) : []
      // Last, since writing clears the set-id bits. Some file systems have no modes.
      if (stats)
        await disk.fchmod(fd, Number(stats.mode) & 0o7777).catch(nullOn('EPERM', 'ENOTSUP', 'ENOSYS'))
      await disk.fsync(fd)
      return { result, lost }
    })
    if (!written) return null
    const stamp = stampOf(await disk.stat(temporary.path))
    await options.beforeCommit?.(stamp)
    if (options.signal?.aborted) throw new CancelledError()
    try {
      await (options.replace ? disk.rename(temporary.path, path) : nameAnew(temporary.path, path))
    } catch (error) {
      // Windows refuses while any program has the file open, and Linux if the file is a mount point.
      if (!stats || !hasCode(error, 'EPERM', 'EACCES', 'EBUSY', 'EXDEV')) throw error
      return { result: written.result, stamp: await copyInPlace(temporary.path, stamp.size, path, options) }
    }
    tellLostAttributes(path, written.lost)
    await syncFolder(dirname(path)).catch((error: unknown) => {
      const cause = errorMessage(explainFileError(error, `flush the folder of ${path}`))
      throw new UserError(
        `${cause} The file has the new bytes, but a power cut could bring back the old ones.`,
      )
    })
    return { result: written.result, stamp }
  } finally {
    await temporary.remove()
  }
}

async function takeOwner(fd: number, { uid, gid }: BigIntStats): Promise<boolean> {
  const own = await disk.fstat(fd)
  if (own.uid === uid && own.gid === gid) return true
  return (
    (await disk.fchown(fd, Number(uid), Number(gid)).catch(nullOn('EPERM', 'EINVAL', 'ENOTSUP'))) !== null
  )
}

/** Keeps the disk busy while `work` writes, so that the final fsync is short and progress means what it says. */
async function flushingMeanwhile<Result>(fd: number, work: () => Promise<Result>): Promise<Result> {
  const failures: unknown[] = []
  let flushing: Promise<unknown> | null = null
  const timer = setInterval(() => {
    flushing ??= disk
      .fsync(fd)
      .catch((error: unknown) => failures.push(error))
      .finally(() => (flushing = null))
  }, flushIntervalMs)
  const result = await work().finally(() => {
    clearInterval(timer)
    return flushing
  })
  // The system reports a failed write to one fsync only.
  if (failures.length > 0) throw failures[0]
  return result
}

/** Unlike a rename, a link fails if the name has been taken meanwhile. Not every file system has links. */
async function nameAnew(temporary: string, path: string): Promise<void> {
  try {
    await disk.link(temporary, path)
  } catch (error) {
    if (hasCode(error, 'EEXIST')) throw alreadyExistsError(path)
    return disk.rename(temporary, path)
  }
  await disk.unlink(temporary)
}

async function copyInPlace(
  temporary: string,
  size: number,
  path: string,
  options: CommitOptions,
): Promise<FileStamp> {
  const { writeInPlace } = await import('./write-in-place')
  return withDescriptor(disk.open(temporary, 'r'), (fd) =>
    writeInPlace(path, Content.of(new FileBacking({ fd, size, name: temporary })), options),
  )
}
