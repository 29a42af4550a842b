import { clamp, rangeEnd } from '@shared/range'
import type { DocumentView } from '../app/document'

/** The end of the selection that stays put while the cursor moves the other. */
export function anchorOf({ selection, cursor }: DocumentView): number {
  if (!selection) return cursor
  return cursor === selection.offset ? rangeEnd(selection) : selection.offset
}

export function selectBetween(view: DocumentView, anchor: number, cursor: number): void {
  const length = Math.abs(cursor - anchor)
  view.place(cursor, length > 0 ? { offset: Math.min(anchor, cursor), length } : null)
}

export interface Motion {
  key: string
  toDocumentEdge: boolean
  extend: boolean
}

export const movementKeys = [
  'ArrowLeft',
  'ArrowRight',
  'ArrowUp',
  'ArrowDown',
  'PageUp',
  'PageDown',
  'Home',
  'End',
]

export function move(view: DocumentView, motion: Motion, bytesPerRow: number, pageRows: number): void {
  const target = clamp(destination(view, motion, bytesPerRow, pageRows), 0, view.size)
  selectBetween(view, motion.extend ? anchorOf(view) : target, target)
}

function destination(
  view: DocumentView,
  { key, toDocumentEdge, extend }: Motion,
  bytesPerRow: number,
  pageRows: number,
): number {
  const { cursor, selection, size } = view
  const column = cursor % bytesPerRow
  const collapsing = !extend && selection
  const up = (rows: number): number => Math.max(cursor - rows * bytesPerRow, extend ? 0 : column)
  switch (key) {
    case 'ArrowLeft':
      return collapsing ? selection.offset : cursor - 1
    case 'ArrowRight':
      return collapsing ? rangeEnd(selection) : cursor + 1
    case 'ArrowUp':
      return toDocumentEdge ? 0 : up(1)
    case 'ArrowDown':
      return toDocumentEdge ? size : cursor + bytesPerRow
    case 'PageUp':
      return up(pageRows)
    case 'PageDown':
      return cursor + pageRows * bytesPerRow
    case 'Home':
      return toDocumentEdge ? 0 : cursor - column
    default:
      // A selection ends before the cursor, so it takes one more step to hold the row's last byte.
      return toDocumentEdge ? size : cursor - column + bytesPerRow - (extend ? 0 : 1)
  }
}
