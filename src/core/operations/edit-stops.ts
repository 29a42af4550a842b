import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Backing } from '../bytes/backing'
import type { Content } from '../bytes/content'
import type { Document } from '../bytes/document'

/** A part of a backing, and where it stands in the saved bytes. */
interface SavedPart extends ByteRange {
  position: number
}

function savedParts(baseline: readonly Content[]): Map<Backing, SavedPart[]> {
  const parts = new Map<Backing, SavedPart[]>()
  for (const content of new Set(baseline)) {
    content.visitPieces((backing, offset, length, position) => {
      if (!parts.get(backing)?.push({ offset, length, position }))
        parts.set(backing, [{ offset, length, position }])
    })
  }
  for (const list of parts.values()) list.sort((a, b) => a.offset - b.offset)
  return parts
}

/** Where saved bytes meet that were not neighbours when saved, as a deletion or a move leaves them. */
function seams(content: Content, baseline: readonly Content[]): number[] {
  const parts = savedParts(baseline)
  const found: number[] = []
  let end = 0
  let savedEnd = 0
  const meet = (position: number, savedPosition: number, length: number): void => {
    if (position === end && savedPosition !== savedEnd) found.push(position)
    end = position + length
    savedEnd = savedPosition + length
  }
  content.visitPieces((backing, offset, length, position) => {
    const list = parts.get(backing) ?? []
    let next = offset
    let index = Math.max(
      0,
      lastAtOrBefore(list.length, (at) => list[at].offset, offset),
    )
    for (; index < list.length && list[index].offset < offset + length; index++) {
      const part = list[index]
      const from = Math.max(next, part.offset)
      const to = Math.min(offset + length, rangeEnd(part))
      if (to <= from) continue
      meet(position + (from - offset), part.position + (from - part.offset), to - from)
      next = to
    }
  })
  meet(content.size, baseline[0].size, 0)
  return found
}

/** Every place that differs from the saved bytes, ascending. A deletion has no length. */
export function editStops(edited: Document): ByteRange[] {
  if (edited.content === edited.savedContent) return []
  const deletions = seams(edited.content, edited.baseline).map((offset) => ({ offset, length: 0 }))
  return [...edited.editedRanges(), ...deletions].sort((a, b) => a.offset - b.offset)
}
