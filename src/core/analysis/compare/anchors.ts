import type { Side } from '@shared/analysis/differences'
import { clamp } from '@shared/range'
import type { BytePair, Places, Samples } from './byte-pair'

/** A stretch of each document, not yet lined up. */
export interface Region {
  from: Places
  to: Places
}

/** Equal bytes that line the two documents up. */
export interface Anchor extends Places {
  length: number
}

const firstReach = 64
const tableLimit = 1 << 17

export const lengthOf = ({ from, to }: Region, side: Side): number => to[side] - from[side]
export const shorterLength = (region: Region): number =>
  Math.min(lengthOf(region, 'a'), lengthOf(region, 'b'))

export const endsBefore = (first: Anchor, second: Anchor): boolean =>
  first.a + first.length <= second.a && first.b + first.length <= second.b

/** The whole run of equal bytes through a place, within the region. */
function runThrough(pair: BytePair, { from, to }: Region, a: number, b: number, limit: number): Anchor {
  const before = pair.equalBefore(a, b, Math.min(a - from.a, b - from.b))
  const after = pair.equalAfter(a, b, Math.min(to.a - a, to.b - b, limit))
  return { a: a - before, b: b - before, length: before + after }
}

/** `needed` equal bytes that start within `reach`, with nothing inserted or deleted before them. */
export function findInPlace(pair: BytePair, region: Region, reach: number, needed: number): Anchor | null {
  const { a, b } = region.from
  const placeCount = Math.min(reach, shorterLength(region) - needed + 1)
  for (let skipped = 0; skipped < placeCount;) {
    const found = pair.firstAgreement(a + skipped, b + skipped, placeCount - skipped, Math.min(needed, 16))
    if (found < 0) break
    skipped += found
    const length = pair.equalAfter(a + skipped, b + skipped, needed)
    if (length === needed) return { a: a + skipped, b: b + skipped, length }
    skipped += length + 1
  }
  return null
}

/**
 * `needed` equal bytes at any shift within `reach`. Both sides are sampled, at strides with no common factor, so
 * the samples meet in every run longer than the product of the strides.
 */
function findShifted(pair: BytePair, region: Region, reach: number, needed: number): Anchor | null {
  const span = clamp(needed / 4, 16, 64)
  const extent = (side: Side): number => Math.min(reach, lengthOf(region, side) - span + 1)
  const samples = (side: Side, stride: number): Samples => ({
    side,
    start: region.from[side],
    count: Math.ceil(extent(side) / stride),
    stride,
    span,
  })
  const [short, long]: Side[] = extent('a') <= extent('b') ? ['a', 'b'] : ['b', 'a']
  const product = Math.max(1, Math.min(needed, reach) / 8)
  const powerOfTwo = 2 ** Math.ceil(Math.log2(Math.max(Math.sqrt(product), extent(short) / tableLimit)))
  // Far from the difference, trying every byte would be slow, and short runs mean little.
  const odd = Math.max(product / powerOfTwo, Math.min(powerOfTwo / 4, 15), 1) | 1
  const [indexed, probes] = [samples(short, powerOfTwo), samples(long, odd)]
  pair.index(indexed)
  for (let next = 0, found; (found = pair.lookUp(probes, next));) {
    const place = { a: 0, b: 0 }
    place[short] = indexed.start + found.block * indexed.stride
    place[long] = probes.start + found.sample * probes.stride
    const run = runThrough(pair, region, place.a, place.b, needed)
    if (run.length >= needed) return run
    next = found.sample + Math.max(1, Math.ceil((run[long] + run.length - place[long]) / probes.stride))
  }
  return null
}

function extended(
  pair: BytePair,
  { to }: Region,
  { a, b, length }: Anchor,
  onStep: (reached: Places) => void,
): Anchor {
  const limit = Math.min(to.a - a, to.b - b) - length
  const more = pair.equalAfter(a + length, b + length, limit, (equal) =>
    onStep({ a: a + equal, b: b + equal }),
  )
  return { a, b, length: length + more }
}

/** In repetitive data both fit. A shift must then earn its keep, since it will have to be paid back. */
function better(
  region: Region,
  inPlace: Anchor,
  shifted: Anchor,
  extend: (anchor: Anchor) => Anchor,
): Anchor {
  const shift = Math.abs(shifted.a - region.from.a - (shifted.b - region.from.b))
  if (shift === 0) return extend(shifted.a < inPlace.a ? shifted : inPlace)
  const [first, second] =
    shifted.a + shifted.b < inPlace.a + inPlace.b ? [shifted, inPlace] : [inPlace, shifted]
  const earlier = extend(first)
  if (endsBefore(earlier, second)) return earlier
  const later = extend(second)
  const [longInPlace, longShifted] = first === inPlace ? [earlier, later] : [later, earlier]
  return longShifted.length > longInPlace.length + shift ? longShifted : longInPlace
}

/**
 * The nearest run of equal bytes that is long enough to trust. The further away, the longer it must be, up to
 * `trusted` bytes. Each round looks four times as far, so the cost follows the distance.
 */
export function nextAnchor(
  pair: BytePair,
  region: Region,
  trusted: number,
  onReach: (reached: Places) => void,
): Anchor | null {
  const { from, to } = region
  const longer = Math.max(lengthOf(region, 'a'), lengthOf(region, 'b'))
  const extend = (anchor: Anchor): Anchor => extended(pair, region, anchor, onReach)
  for (let reach = firstReach; ; reach *= 4) {
    const needed = Math.min(trusted, 4 * reach)
    if (needed > shorterLength(region)) return null
    const inPlace = findInPlace(pair, region, reach, needed)
    const shifted = findShifted(pair, region, reach, needed)
    if (inPlace && shifted) return better(region, inPlace, shifted, extend)
    const found = inPlace ?? shifted
    if (found) return extend(found)
    if (reach >= longer) return null
    onReach({ a: Math.min(to.a, from.a + reach), b: Math.min(to.b, from.b + reach) })
  }
}
