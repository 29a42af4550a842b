import type { Placed, Placement } from '@shared/bridge/editing'
import { formatSize, plural } from '@shared/display'
import type { Preview } from '@shared/forms'
import { rangeEnd } from '@shared/range'
import { expectEditable } from '../../app/editing'
import type { ActiveDocument } from '../../app/workspace'

export function sizeText({ size, estimated }: Pick<Preview, 'size' | 'estimated'>): string {
  if (estimated) return `about ${formatSize(size)}`
  return size < 1024 ? formatSize(size) : `${formatSize(size)} (${plural(size, 'byte')})`
}

export function placementIn({ tab, view }: ActiveDocument): Placement {
  expectEditable(view)
  const range = view.selection ?? { offset: view.cursor, length: 0 }
  return { id: tab.id, range, overwrite: view.mode === 'overwrite' }
}

/** Moves the cursor past placed bytes, and gives a note if they shifted others in overwrite mode. */
export function followPlaced({ view }: ActiveDocument, { range, replaced }: Placed): string[] {
  const shifted = view.mode === 'overwrite' && replaced !== range.length && rangeEnd(range) < view.size
  view.place(rangeEnd(range))
  return shifted ? [`They replaced ${plural(replaced, 'byte')}, so those that follow have moved.`] : []
}
