import type { Placed, Placement } from '@shared/bridge/placement'
import { plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import { showMessage, type ShownMessage } from '../../app/messages'
import type { ActiveDocument } from '../../app/workspace'

/** An outcome with notes stays until it is dismissed. */
export const tellOutcome = (text: string, notes: string[], action?: ShownMessage['action']): void =>
  showMessage({
    severity: notes.length > 0 && !action ? 'warning' : 'info',
    text: [text, ...notes].join(' '),
    action,
  })

/** New bytes take the place of a selection. Without one they follow the typing mode. */
export const placementIn = ({ tab, view }: ActiveDocument): Placement => ({
  id: tab.id,
  range: view.selection ?? { offset: view.cursor, length: 0 },
  overwrite: !view.selection && view.mode === 'overwrite',
})

/** Moves the cursor past placed bytes, and gives a note if they shifted others in overwrite mode. */
export function followPlaced({ view }: ActiveDocument, { range, replaced }: Placed): string[] {
  const shifted = view.mode === 'overwrite' && replaced !== range.length && rangeEnd(range) < view.size
  view.place(rangeEnd(range))
  return shifted ? [`They replaced ${plural(replaced, 'byte')}, so those that follow have moved.`] : []
}
