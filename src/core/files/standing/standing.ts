import type { FileChange } from '@shared/bridge/workspace'

/** How a document stands to its file. docs/saving.md has this machine as a table. */
export type Standing =
  | 'untitled'
  | 'current'
  /** The file has grown, without edits here and with them. */
  | 'behind'
  | 'outgrown'
  /** The file has changed, without edits here. In the second a reload has failed. */
  | 'outdated'
  | 'unreadable'
  /** The file has changed under edits. In the second the bytes around them are gone. */
  | 'conflict'
  | 'broken'
  /** An export, or the save of another tab, has put other bytes there. */
  | 'replaced'
  /** The file is deleted or moved. In the second it was changed first. */
  | 'orphaned'
  | 'gone'

/** What a look at the file found. `intact` is whether the bytes that the document took from it can still be read. */
export interface Sighting {
  change: FileChange
  intact: boolean
}

export type FileEvent =
  /** The file was opened, reloaded or saved. */
  { is: 'linked' } | ({ is: 'seen'; edited: boolean } & Sighting) | { is: 'reloadFailed' }

export function nextStanding(from: Standing, event: FileEvent): Standing {
  if (event.is === 'linked') return 'current'
  if (event.is === 'reloadFailed') return rules[from].reload ? 'unreadable' : from
  const { change, intact, edited } = event
  if (from === 'untitled') return from
  if (change === 'none') return 'current'
  if (change === 'deleted') return intact ? 'orphaned' : 'gone'
  if (change === 'overwritten' && intact) return 'replaced'
  if (edited) return !intact ? 'broken' : change === 'grown' ? 'outgrown' : 'conflict'
  return from === 'unreadable' ? from : change === 'grown' ? 'behind' : 'outdated'
}

interface Rules {
  /** What the banner says. */
  shown: FileChange
  /** When the document takes the file's present bytes unasked. It has no edits then. */
  reload?: 'always' | 'following'
  /** Writing to the file would destroy bytes that the document does not have, so it asks. */
  guardsFile?: true
  /** It counts as edited from here on, or an undo would lead to a reload that takes the edits away for good. */
  pinned?: true
  /** Its bytes are nowhere else, so Save writes them and closing asks, even without edits. */
  onlyCopy?: true
  canReapply?: true
}

export const rules: Record<Standing, Rules> = {
  untitled: { shown: 'none' },
  current: { shown: 'none' },
  behind: { shown: 'grown', guardsFile: true, reload: 'following' },
  outgrown: { shown: 'grown', guardsFile: true, pinned: true, canReapply: true },
  outdated: { shown: 'none', guardsFile: true, reload: 'always' },
  unreadable: { shown: 'changed', guardsFile: true, reload: 'always' },
  conflict: { shown: 'changed', guardsFile: true, pinned: true, canReapply: true },
  broken: { shown: 'changed', guardsFile: true, pinned: true, canReapply: true },
  replaced: { shown: 'overwritten', guardsFile: true, pinned: true },
  orphaned: { shown: 'deleted', onlyCopy: true },
  gone: { shown: 'deleted' },
}
