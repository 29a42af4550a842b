import { rangeEnd, type ByteRange, type Change } from '@shared/range'
import type { Content } from '../bytes/content'
import type { DocumentEvent } from '../bytes/document'

export interface SlicePlace {
  range: ByteRange
  /** No edit of the parent has touched the range since the slice was cut or last applied. */
  intact: boolean
}

/** Bytes inserted at either edge stay outside. A change that reaches into the range is taken into it. */
function after(place: SlicePlace, { offset, removed, inserted }: Change): SlicePlace {
  const { range } = place
  const growth = inserted - removed
  if (offset + removed <= range.offset)
    return { ...place, range: { ...range, offset: range.offset + growth } }
  if (offset >= rangeEnd(range)) return place
  if (growth === 0) return { range, intact: false }
  const start = Math.min(offset, range.offset)
  const end = Math.max(offset + removed, rangeEnd(range)) + growth
  return { range: { offset: start, length: end - start }, intact: false }
}

/** Follows a slice's range through the edits of its parent. */
export class SliceAnchor {
  /** By version of the parent, so that undo brings back exactly what was. */
  private readonly places = new WeakMap<Content, SlicePlace>()

  constructor(
    parent: Content,
    public place: SlicePlace,
  ) {
    this.places.set(parent, place)
  }

  /** `parent` is the content that the event led to. */
  follow(parent: Content, { cause, changes }: DocumentEvent): void {
    const place = cause === 'reset' ? { ...this.place, intact: false } : changes.reduce(after, this.place)
    this.settle(parent, (cause !== 'edit' && this.places.get(parent)) || place)
  }

  settle(parent: Content, place: SlicePlace): void {
    this.places.set(parent, (this.place = place))
  }
}
