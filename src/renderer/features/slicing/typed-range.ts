import { UserError } from '@shared/errors'
import { evaluateNumber, type Place } from '@shared/expression'
import { sliceRange, type ByteRange } from '@shared/range'

/**
 * `Blob.slice`'s rules, with a length in place of the end if one is given. `base` is the number shown for offset 0,
 * which applies to plain offsets only.
 */
export function typedRange(
  texts: { start: string; end: string; length: string },
  place: Place,
  base = 0,
): ByteRange {
  function bound(text: string): number | undefined {
    if (!text.trim()) return undefined
    const value = evaluateNumber(text, place)
    return value < 0 || /%|end|size|cursor/i.test(text) ? value : Math.max(0, value - base)
  }
  const range = sliceRange(place.size, bound(texts.start), bound(texts.end))
  const length = texts.length.trim() ? evaluateNumber(texts.length, place) : range.length
  if (length < 0) throw new UserError('A length cannot be negative.')
  if (length === 0 || range.length === 0) throw new UserError('That range holds no bytes.')
  return { offset: range.offset, length: Math.min(length, range.length) }
}
