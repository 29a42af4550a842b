import type { BigIntStats } from 'node:fs'
import type { Content } from '../bytes/content'
import type { Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'
import { copyJob } from './copy'
import { ignore, nullOn, statIfPresent } from './disk'
import { explainFileError, fileChangedError } from './file-errors'
import { fileEvents } from './file-events'
import { sameStamp, stampOf, type FileStamp } from './file-stamp'
import { largeFileSize, openFile, unopenedFile, type OpenedFile } from './open-file'
import { FileVersion } from './open-inode'
import type { RangeMap } from './range-map'
import { differingRanges, movesInto } from './rebase'
import { hasRoomFor } from './state-folder'
import { replacing } from './write-atomically'
import { writeByRename, type RenameOptions } from './write-by-rename'
import { writeInPlace } from './write-in-place'
import { expectAsFound, findTarget, mustKeepInode, type WriteTarget } from './write-target'

/** A save that is about to put the bytes of `version` at other offsets, in a file with this stamp. */
export interface Succession {
  version: FileVersion
  moves: RangeMap
  stamp: FileStamp
}

export interface SaveOptions extends Supervision {
  /** What the user knows to be at the path, with null for nothing. Anything else there stops the save. */
  expected?: FileStamp | null
  /** For a file that does not exist yet. */
  mode?: number
  beforeReplacing?: (succession: Succession) => Promise<void>
  /** Runs while the old version still counts as being replaced. */
  onSaved?: (file: OpenedFile) => Promise<void>
}

/** Makes `path` hold `content`, or leaves it as it was. Gives the saved file, whose content has the same bytes. */
export async function saveFile(
  path: string,
  content: Content,
  options: SaveOptions = {},
): Promise<OpenedFile> {
  try {
    const expect = (stats: BigIntStats | null): void => {
      if (options.expected !== undefined && !sameStamp(options.expected, stats && stampOf(stats)))
        throw fileChangedError(path, 'just now')
    }
    expect(await statIfPresent(path))
    const target = await findTarget(path)
    if (!target.wasSettled) expect(target.stats)
    const { version } = target
    const moves = version && movesInto(content, version)
    const beforeCommit = async (stamp: FileStamp): Promise<void> => {
      if (version && moves) await options.beforeReplacing?.({ version, moves, stamp })
      await expectAsFound(target, 'during the save')
    }
    return await replacing(target, async () => {
      const stamp = await write(target, content, { ...options, replace: true, beforeCommit })
      const saved = await reopen(path, stamp, content)
      if (version && moves && saved.version) version.successor = { version: saved.version, moves }
      await options.onSaved?.(saved)
      return saved
    })
  } catch (error) {
    throw explainFileError(error, `save ${path}`)
  }
}

async function reopen(path: string, stamp: FileStamp, content: Content): Promise<OpenedFile> {
  const saved = await openFile(path).catch(ignore)
  if (saved?.version && sameStamp(saved.stamp, stamp)) return saved
  // It was saved, but another program got there before we could open it. The stamp will show that.
  return unopenedFile(path, stamp, content)
}

async function write(target: WriteTarget, content: Content, options: RenameOptions): Promise<FileStamp> {
  const inPlace = (): Promise<FileStamp> => writeInPlace(target.path, content, options)
  if (mustKeepInode(target)) return inPlace()
  const keepsLength = Number(target.stats?.size) === content.size
  const differing = differingBytes(target, content)
  // In place, each byte is written to the journal and kept for undo as well, so past a quarter a rewrite is cheaper.
  const isCheaper = (target.version?.size ?? 0) >= largeFileSize && differing <= content.size / 4
  if (isCheaper || (keepsLength && (await hasRoomFor(3 * differing)))) {
    // A running program cannot be written into, and an account may have nowhere to keep a journal.
    const stamp = await inPlace().catch(nullOn('ETXTBSY', 'EACCES', 'EROFS', 'ENOENT', 'ENOTDIR'))
    if (stamp) return stamp
  }
  const copy = (fd: number): Promise<void> =>
    runJob(copyJob, { source: content, fd, sparse: hasHoles(content) }, options)
  const renamed = await writeByRename(target, copy, options)
  if (!renamed) return inPlace()
  if (keepsLength && renamed.stamp.inode !== String(target.stats?.ino)) {
    const effect = 'A program that has it open still has the old one.'
    fileEvents.emit(
      'notice',
      `${target.path} could not be saved in place, so a new file has its name. ${effect}`,
    )
  }
  return renamed.stamp
}

const differingBytes = ({ version }: WriteTarget, content: Content): number =>
  version ? differingRanges(content, version).reduce((sum, { length }) => sum + length, 0) : content.size

function hasHoles(content: Content): boolean {
  let found = false
  content.visitDistinct((backing) => (found ||= backing instanceof FileVersion && backing.inode.isSparse))
  return found
}
