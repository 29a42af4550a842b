import { statIfPresent } from './disk'
import { identityOf, sameStamp, stampOf, type FileStamp } from './file-stamp'
import type { FileVersion } from './open-inode'

export interface FileState {
  /** `overwritten` is a change by this process, such as an export. */
  change: 'none' | 'changed' | 'overwritten' | 'deleted'
  /** What is at the path now. */
  stamp: FileStamp | null
}

/** Compares what is at a path with what was opened there. */
export async function stateOf(file: {
  path: string
  stamp: FileStamp
  version: FileVersion | null
}): Promise<FileState> {
  const { path, version } = file
  const wasBeingReplaced = Boolean(version?.replacements)
  const stats = await statIfPresent(path)
  const stamp = stats && stampOf(stats)
  const same = version
    ? stats !== null &&
      identityOf(stats) === version.inode.identity &&
      version.inode.current === version &&
      (await version.inode.isUnchanged())
    : sameStamp(stamp, file.stamp)
  if (same || wasBeingReplaced || version?.replacements) return { change: 'none', stamp }
  return { change: !stamp ? 'deleted' : version?.overwrittenHere ? 'overwritten' : 'changed', stamp }
}
