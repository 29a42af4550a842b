import type { Supervision } from '../jobs/job'
import { ignore, statIfPresent } from './disk'
import { alreadyExistsError, explainFileError } from './file-errors'
import { spool } from './spool'
import { writeByRename } from './write-by-rename'
import { findTarget, isStream, mustKeepInode, writeToStream, type WriteTarget } from './write-target'

/** The supervision is optional. It covers the copying that follows `write` when a file must be written in place. */
export interface WriteOptions extends Supervision {
  /** Whether an existing file may be replaced. */
  replace: boolean
}

const running = new Set<Promise<unknown>>()

/** Resolves once every write has ended and cleaned up. Null if there is none. */
export const runningWrites = (): Promise<unknown> | null => (running.size > 0 ? Promise.all(running) : null)

/** Runs a write to `target`, and lets whoever has that file open know that the change is ours. */
export async function replacing<Result>(
  { version }: WriteTarget,
  write: () => Promise<Result>,
): Promise<Result> {
  if (version) version.replacements++
  const result = write()
  const ended = result.catch(ignore)
  running.add(ended)
  try {
    await result
    if (version) version.overwrittenHere = true
    return await result
  } finally {
    running.delete(ended)
    if (version) version.replacements--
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
    return await replacing(target, async () => {
      const renamed = mustKeepInode(target) ? null : await writeByRename(target, write, options)
      if (renamed) return renamed.result
      const { content, result } = await spool(write)
      const { writeInPlace } = await import('./write-in-place')
      await writeInPlace(target.path, content, options)
      return result
    })
  } catch (error) {
    throw explainFileError(error, `write ${path}`)
  }
}
