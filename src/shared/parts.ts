import { formatCount, plural } from './display'
import { UserError } from './errors'
import type { ByteRange } from './range'

/** Joining keeps every part open, and systems limit how many files can be. */
export const partLimit = 10_000

/** Parts of one size, of which the last may be shorter, or so many parts that differ by a byte at most. */
export type Cut = { size: number } | { count: number }

export function partRanges(total: number, cut: Cut): ByteRange[] {
  const bySize = 'size' in cut
  if (bySize && cut.size < 1) throw new UserError('A part needs at least one byte.')
  const count = bySize ? Math.max(1, Math.ceil(total / cut.size)) : cut.count
  if (count < 1) throw new UserError('There must be at least one part.')
  if (count > partLimit)
    throw new UserError(
      `That would make ${formatCount(count)} parts. The limit is ${formatCount(partLimit)}.`,
    )
  if (count > Math.max(1, total))
    throw new UserError(`${plural(total, 'byte')} cannot make ${formatCount(count)} parts.`)
  const startOf = (index: number): number =>
    bySize
      ? Math.min(total, index * cut.size)
      : index * Math.floor(total / count) + Math.min(index, total % count)
  return Array.from({ length: count }, (_, index) => ({
    offset: startOf(index),
    length: startOf(index + 1) - startOf(index),
  }))
}

/** `name.001`, with more digits where `count` needs them, so that any program sorts the parts rightly. */
export const partName = (name: string, number: number, count: number): string =>
  `${name}.${String(number).padStart(Math.max(3, String(count).length), '0')}`
