import { UserError } from '@shared/errors'
import type { Supervision } from '../jobs/job'
import { ignore, statIfPresent } from './disk'
import { alreadyExistsError, explainFileError } from './file-errors'
import type { FileStamp } from './file-stamp'
import { Era } from './open-inode'
import { spool } from './spool'
import { writeByRename, type RenameOptions } from './write-by-rename'
import {
  expectAsFound,
  findTarget,
  isStream,
  mustKeepInode,
  writeToStream,
  type WriteTarget,
} from './write-target'

/** The supervision is optional. It covers the copying that follows `write` when a file must be written in place. */
export interface WriteOptions extends Supervision, Pick<RenameOptions, 'isOurs'> {
  /** Whether an existing file may be replaced. */
  replace: boolean
  /** Refuses to replace a file that has grown since this process opened it, as the source of this write may have. */
  keepGrown?: boolean
}

const running = new Set<Promise<unknown>>()

/** Resolves once every write has ended and cleaned up. Null if there is none. */
export const runningWrites = (): Promise<unknown> | null => (running.size > 0 ? Promise.all(running) : null)

/** Runs a write to `target`, and lets whoever has that file open know that the change is ours. */
export async function replacing<Written extends { stamp: FileStamp }>(
  { version }: WriteTarget,
  write: () => Promise<Written>,
): Promise<Written> {
  const era = version?.era ?? new Era()
  era.replacements++
  const writing = write()
  const ended = writing.catch(ignore)
  running.add(ended)
  try {
    era.replacedBy = (await writing).stamp
    return await writing
  } finally {
    running.delete(ended)
    era.replacements--
  }
}

/**
 * `path` gets all that `write` puts into the descriptor, or stays as it was. Links, the mode and the owner are kept.
 * The file may be open, even as the source of the write: its Contents keep their bytes.
 * A pipe or a device such as /dev/null is simply written to.
 */
export async function writeAtomically<Result>(
  path: string,
  write: (fd: number) => Promise<Result>,
  options: WriteOptions,
): Promise<Result> {
  try {
    if (await isStream(path)) return await writeToStream(path, write)
    if (!options.replace && (await statIfPresent(path))?.isFile()) throw alreadyExistsError(path)
    const target = await findTarget(path)
    if (!options.replace && target.stats) throw alreadyExistsError(path)
    const beforeCommit = async (): Promise<void> => {
      if (!target.version) return
      await expectAsFound(target, 'while it was being replaced')
      if (options.keepGrown && target.version.inode.guard.hasGrown)
        throw new UserError(
          `${path} has grown since it was opened, and replacing it would lose what was added.`,
        )
    }
    const committing = { ...options, beforeCommit }
    const written = await replacing(target, async () => {
      const renamed = mustKeepInode(target) ? null : await writeByRename(target, write, committing)
      if (renamed) return renamed
      const { content, result } = await spool(write)
      const { writeInPlace } = await import('./write-in-place')
      return { result, stamp: await writeInPlace(target.path, content, committing) }
    })
    return written.result
  } catch (error) {
    throw explainFileError(error, `write ${path}`)
  }
}
