import { Addresses } from '@shared/addresses'
import { UserError } from '@shared/errors'
import { evaluateNumber, type Place } from '@shared/expression'
import { sliceRange, type ByteRange } from '@shared/range'

/** `Blob.slice`'s rules, with a length in place of the end if one is given. */
export function typedRange(
  texts: { start: string; end: string; length: string },
  place: Place,
  addresses = new Addresses(),
): ByteRange {
  const bound = (text: string): number | undefined =>
    text.trim() ? addresses.parseBound(text, place) : undefined
  const range = sliceRange(place.size, bound(texts.start), bound(texts.end))
  const length = texts.length.trim() ? evaluateNumber(texts.length, place) : range.length
  if (length < 0) throw new UserError('A length cannot be negative.')
  if (length === 0 || range.length === 0) throw new UserError('That range holds no bytes.')
  return { offset: range.offset, length: Math.min(length, range.length) }
}
