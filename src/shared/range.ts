import { UserError } from './errors'

/** Offsets are plain numbers, exact to 2^53. Never put one through `|`, `>>` or `&`. */
export interface ByteRange {
  offset: number
  length: number
}

/** One change of an edit: `removed` bytes at `offset` gave way to `inserted` new ones. */
export interface Change {
  offset: number
  removed: number
  inserted: number
}

export const rangeEnd = (range: ByteRange): number => range.offset + range.length

export const between = (offset: number, end: number): ByteRange => ({
  offset,
  length: Math.max(0, end - offset),
})

/** The smallest range that covers both. */
export const hull = (a: ByteRange, b: ByteRange): ByteRange =>
  between(Math.min(a.offset, b.offset), Math.max(rangeEnd(a), rangeEnd(b)))

export const rangeContains = (range: ByteRange, offset: number): boolean =>
  offset >= range.offset && offset < rangeEnd(range)

export const rangesOverlap = (a: ByteRange, b: ByteRange): boolean =>
  a.offset < rangeEnd(b) && b.offset < rangeEnd(a)

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high)

/** `Blob.slice`'s rules: the end is excluded, and a negative bound counts from the end. */
export function sliceRange(size: number, start = 0, end = size): ByteRange {
  const resolve = (bound: number): number => clamp(bound < 0 ? size + bound : bound, 0, size)
  const offset = resolve(start)
  return { offset, length: Math.max(0, resolve(end) - offset) }
}

/** The index of the last of `count` ascending positions that is at or before `offset`, or -1. */
export function lastAtOrBefore(count: number, positionAt: (index: number) => number, offset: number): number {
  let low = 0
  let high = count
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if (positionAt(middle) <= offset) low = middle + 1
    else high = middle
  }
  return low - 1
}

const unitPrefixes = 'kmgtp'

/** Reads `4096`, `0x1000`, `4KiB`, `1.5MiB` or `40KB` (40,000), with an optional sign. */
export function parseWideCount(text: string): bigint {
  const match = /^([+-]?)(?:(0x[\da-f]+)|(\d+(?:\.\d+)?)\s*(?:([kmgtp])(i?)b|b)?)$/i.exec(text.trim())
  if (!match)
    throw new UserError(`"${text}" is not a number of bytes. Write it like 4096, 0x1000, 4KiB or 40KB.`)
  const [, sign, hex, decimal, prefix, binary] = match
  const unit = prefix
    ? (binary ? 1024n : 1000n) ** BigInt(unitPrefixes.indexOf(prefix.toLowerCase()) + 1)
    : 1n
  const [whole, fraction = ''] = (hex ?? decimal).split('.')
  const scaled = BigInt(whole + fraction) * unit
  const scale = 10n ** BigInt(fraction.length)
  if (scaled % scale !== 0n) throw new UserError(`"${text}" is not a whole number of bytes.`)
  return (sign === '-' ? -scaled : scaled) / scale
}

/** As `parseWideCount`, for a count that must fit in an offset. */
export function parseByteCount(text: string): number {
  const value = Number(parseWideCount(text))
  if (!Number.isSafeInteger(value)) throw new UserError(`"${text}" is too large: the limit is 2^53 - 1.`)
  return value
}

/** The arguments of `Blob.slice`. */
export interface Bounds {
  start?: number
  end?: number
}

/** Reads `START:END`. Either side may be empty. */
export function parseBounds(text: string): Bounds {
  const sides = text.split(':')
  if (sides.length !== 2)
    throw new UserError(`"${text}" is not a range. Write START:END, such as 0x10:0x20 or -16:`)
  const [start, end] = sides.map((side) => (side.trim() === '' ? undefined : parseByteCount(side)))
  return { start, end }
}

/** Reads `START:END` by `Blob.slice`'s rules. */
export function parseRange(text: string, size: number): ByteRange {
  const { start, end } = parseBounds(text)
  return sliceRange(size, start, end)
}

export type Direction = 'next' | 'previous'

/** The index of the nearest of the ascending `stops` after or before `offset`, going round at the ends. */
export function stepIndex(
  stops: readonly { offset: number }[],
  offset: number,
  direction: Direction,
): number {
  const index =
    direction === 'next'
      ? stops.findIndex((stop) => stop.offset > offset)
      : stops.findLastIndex((stop) => stop.offset < offset)
  if (index >= 0) return index
  return direction === 'next' ? 0 : stops.length - 1
}
