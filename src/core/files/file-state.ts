import type { FileChange } from '@shared/bridge/workspace'
import { statIfPresent } from './disk'
import { sameStamp, stampOf, type FileStamp } from './file-stamp'
import type { FileVersion } from './open-inode'

export interface FileState {
  change: FileChange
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
  const wasBeingReplaced = Boolean(version?.era.replacements)
  const stats = await statIfPresent(path)
  const stamp = stats && stampOf(stats)
  const change = await changeOf(path, version ?? file.stamp, stamp)
  return { change: wasBeingReplaced || version?.era.replacements ? 'none' : change, stamp }
}

async function changeOf(
  path: string,
  known: FileVersion | FileStamp,
  stamp: FileStamp | null,
): Promise<FileChange> {
  if (!stamp) return 'deleted'
  if (!('era' in known)) return sameStamp(stamp, known) ? 'none' : 'changed'
  const { inode, era } = known
  if (era.replacedBy) return sameStamp(stamp, era.replacedBy) ? 'overwritten' : 'changed'
  if (!(await inode.isAt(path)) || !(await inode.isUnchanged())) return 'changed'
  if (sameStamp(stamp, known.stamp) || sameStamp(stamp, era.tornAs)) return 'none'
  // An empty file has no bytes to go on with.
  return stamp.size > known.size && known.size > 0 ? 'grown' : 'changed'
}
