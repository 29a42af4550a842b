import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { textAt } from '../media/fields'

/** Its range is what is present of it. */
export interface Box extends ByteRange {
  type: string
  /** Where its contents start. */
  start: number
  /** How many of the bytes that it declares are not there. */
  lacks: number
  /** Its size is 0, which stands for all that is left. */
  isOpen: boolean
}

export function boxAt(d: Decoder, offset: number, limit: number): Box | undefined {
  if (offset + 8 > limit) return undefined
  const stated = d.reader.uint(offset, 4, false)
  const start = offset + (stated === 1 ? 16 : 8)
  if (start > limit) return undefined
  const size = stated === 1 ? d.reader.uint(offset + 8, 8, false) : stated || limit - offset
  if (size < start - offset) return undefined
  const length = Math.min(size, limit - offset)
  return { offset, length, type: textAt(d, offset + 4), start, lacks: size - length, isOpen: stated === 0 }
}

/** The boxes in another, after `skipped` bytes of its own. */
export function* boxesIn(d: Decoder, parent: Box | undefined, skipped = 0): Generator<Box> {
  if (!parent) return
  const end = rangeEnd(parent)
  for (let box = boxAt(d, parent.start + skipped, end); box; box = boxAt(d, rangeEnd(box), end)) {
    d.control.checkCancelled()
    yield box
  }
}

/** QuickTime's "meta" lacks the version and flags that ISO's has. */
export const ownBytes = (d: Decoder, box: Box): number =>
  box.type === 'meta' && textAt(d, box.start + 4) !== 'hdlr' ? 4 : 0

/** The first box at the end of a path of types. */
export function find(d: Decoder, parent: Box | undefined, ...[type, ...rest]: string[]): Box | undefined {
  if (!parent || type === undefined) return parent
  for (const box of boxesIn(d, parent, ownBytes(d, parent)))
    if (box.type === type) return find(d, box, ...rest)
  return undefined
}

/** What `body` makes of a box's contents. Undefined if there is no box, or it is too short. */
export const read = <Result>(
  d: Decoder,
  box: Box | undefined,
  body: (d: Decoder) => Result,
): Result | undefined => box && d.probe(box.start, body, rangeEnd(box))

/** The opening of most boxes. */
export function versionAndFlags(
  d: Decoder,
  meaning?: (flags: number) => string | undefined,
): { version: number; flags: number } {
  return { version: d.u8('version'), flags: d.uint('flags', 3, { hex: true, meaning }) }
}
