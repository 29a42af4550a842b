// Finds a pattern of masked bytes, 64 places at a time.
//
// Up to 16 of the pattern's bytes are probes. The first two filter each block, and the others thin out what is
// left. Whichever byte then rules a block out moves to the front, so the filter tunes itself to the data.

const longest = 4096
const step = 256 * 1024
const probeLimit = 16
const padding = 64

export const data: usize = memory.data(step + longest + 2 * padding, 64)
export const values: usize = memory.data(longest + padding, 16)
export const masks: usize = memory.data(longest + padding, 16)
/** Six words for each character that a mask cannot describe: its position, its width as a mask, four spellings. */
export const choices: usize = memory.data(longest * 24, 16)
/** Two words for each 32 places that hold a match: the first place, and a bit for each. */
export const records: usize = memory.data(step / 4 + 8, 16)
export let recordCount = 0

const reversedValues = memory.data(longest + 2 * padding, 16) + padding
const reversedMasks = memory.data(longest + 2 * padding, 16) + padding
const probes = memory.data(probeLimit * 4, 16)

let length = 0
let choiceCount = 0
let probeCount = 0
let probesDecide = true
let missCount = 0

/** The place of the byte that last spoiled a long candidate. It usually spoils the next ones too. */
let spoiler = 0
let lastMatch = 0
let period = 0
/** Up to here the data equals itself `period` bytes earlier. */
let periodEnd = 0

// @inline
function probeAt(index: i32): i32 {
  return load<i32>(probes + index * 4)
}

export function prepare(patternLength: i32, patternChoices: i32): void {
  length = patternLength
  choiceCount = patternChoices
  probesDecide = choiceCount == 0
  for (let position = 0; position < length; position++) {
    const mask = load<u8>(masks + position)
    store<u8>(reversedMasks + length - 1 - position, mask)
    store<u8>(reversedValues + length - 1 - position, load<u8>(values + position))
    if (mask == 0) continue
    if (probeCount < probeLimit) store<i32>(probes + 4 * probeCount++, position)
    else probesDecide = false
  }
  if (probeCount == 1) store<i32>(probes + 4, probeAt(0))
}

/** Makes `position` the first probe. The second goes to the back, so that every probe gets its turn. */
function promote(position: i32): void {
  let index = 0
  while (index < probeCount && probeAt(index) != position) index++
  if (index < 2 || (++missCount & 7) != 0) return
  const last = probeCount - 1
  const demoted = probeAt(1)
  for (; index < last; index++) store<i32>(probes + index * 4, probeAt(index + 1))
  store<i32>(probes + last * 4, demoted)
  store<i32>(probes + 4, probeAt(0))
  store<i32>(probes, position)
}

// @inline
function fits(bytes: v128, mask: v128, value: v128): v128 {
  return i8x16.eq(v128.and(bytes, mask), value)
}

// @inline
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16))
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16))
  return (<u64>low) | ((<u64>high) << 32)
}

// @inline
function anyOf(a: v128, b: v128, c: v128, d: v128): bool {
  return v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))
}

/** The first block from `block` on that passes the first two probes. */
function nextCandidates(block: i32, end: i32): i32 {
  const first = data + probeAt(0)
  const second = data + probeAt(1)
  const mask1 = v128.load8_splat(masks + probeAt(0))
  const value1 = v128.load8_splat(values + probeAt(0))
  const mask2 = v128.load8_splat(masks + probeAt(1))
  const value2 = v128.load8_splat(values + probeAt(1))
  const isExact = i8x16.bitmask(i8x16.eq(v128.and(mask1, mask2), i8x16.splat(-1))) != 0
  // The same loop as below, less a quarter of its steps.
  for (; isExact && block < end; block += 64) {
    const p = first + block
    const q = second + block
    const a = v128.and(i8x16.eq(v128.load(p), value1), i8x16.eq(v128.load(q), value2))
    const b = v128.and(i8x16.eq(v128.load(p, 16), value1), i8x16.eq(v128.load(q, 16), value2))
    const c = v128.and(i8x16.eq(v128.load(p, 32), value1), i8x16.eq(v128.load(q, 32), value2))
    const d = v128.and(i8x16.eq(v128.load(p, 48), value1), i8x16.eq(v128.load(q, 48), value2))
    if (anyOf(a, b, c, d)) return block
  }
  for (; block < end; block += 64) {
    const p = first + block
    const q = second + block
    const a = v128.and(fits(v128.load(p), mask1, value1), fits(v128.load(q), mask2, value2))
    const b = v128.and(fits(v128.load(p, 16), mask1, value1), fits(v128.load(q, 16), mask2, value2))
    const c = v128.and(fits(v128.load(p, 32), mask1, value1), fits(v128.load(q, 32), mask2, value2))
    const d = v128.and(fits(v128.load(p, 48), mask1, value1), fits(v128.load(q, 48), mask2, value2))
    if (anyOf(a, b, c, d)) break
  }
  return block
}

function passingProbes(block: i32): u64 {
  let a = i8x16.splat(-1)
  let b = a
  let c = a
  let d = a
  for (let index = 0; index < probeCount; index++) {
    const position = probeAt(index)
    const mask = v128.load8_splat(masks + position)
    const value = v128.load8_splat(values + position)
    const p = data + block + position
    a = v128.and(a, fits(v128.load(p), mask, value))
    b = v128.and(b, fits(v128.load(p, 16), mask, value))
    c = v128.and(c, fits(v128.load(p, 32), mask, value))
    d = v128.and(d, fits(v128.load(p, 48), mask, value))
    if (!anyOf(a, b, c, d)) {
      promote(position)
      return 0
    }
  }
  return bitsOf(a, b, c, d)
}

/** The places of a block at which the pattern would tolerate the spoiler. */
function passingSpoiler(block: i32): u64 {
  const first = length - 1 - spoiler + block
  if (first <= -padding || first >= length) return <u64>-1
  const byte = v128.load8_splat(data + spoiler)
  const mask = reversedMasks + first
  const value = reversedValues + first
  return bitsOf(
    fits(byte, v128.load(mask), v128.load(value)),
    fits(byte, v128.load(mask, 16), v128.load(value, 16)),
    fits(byte, v128.load(mask, 32), v128.load(value, 32)),
    fits(byte, v128.load(mask, 48), v128.load(value, 48)),
  )
}

/** How far from `from` the data equals itself `shift` bytes earlier. It looks no further than it must to pass `end`. */
// @inline
function repeatEnd(from: i32, end: i32, shift: i32): i32 {
  while (from < end && i8x16.all_true(i8x16.eq(v128.load(data + from), v128.load(data + from - shift))))
    from += 16
  return from
}

/** Overlapping matches at an even pace need only their new bytes checked. */
function repeatsLastMatch(start: i32): bool {
  const shift = start - lastMatch
  if (shift > length) return false
  periodEnd = repeatEnd(shift == period ? max(periodEnd, start) : start, start + length, shift)
  period = shift
  return periodEnd >= start + length
}

/** Compares from the end, since a late spoiler rules out the most places. */
function matchesAt(start: i32): bool {
  for (let at = (length - 1) & ~15; at >= 0; at -= 16) {
    const fitting = fits(v128.load(data + start + at), v128.load(masks + at), v128.load(values + at))
    if (i8x16.all_true(fitting)) continue
    spoiler = start + at + 31 - clz(i8x16.bitmask(fitting) ^ 0xffff)
    promote(spoiler - start)
    return false
  }
  for (let choice = choices, end = choices + choiceCount * 24; choice < end; choice += 24) {
    const character = load<i32>(data + start + load<i32>(choice)) & load<i32>(choice, 4)
    if (!v128.any_true(i32x4.eq(i32x4.splat(character), v128.load(choice, 8)))) return false
  }
  return true
}

function matchesIn(block: i32): u64 {
  if (probesDecide) return passingProbes(block)
  let candidates = passingSpoiler(block)
  if (candidates != 0) candidates &= passingProbes(block)
  let matches: u64 = 0
  while (candidates != 0) {
    const start = block + <i32>ctz(candidates)
    const bit = candidates & (0 - candidates)
    candidates ^= bit
    if (repeatsLastMatch(start) || matchesAt(start)) {
      matches |= bit
      lastMatch = start
    } else {
      candidates &= passingSpoiler(block)
    }
  }
  return matches
}

// @inline
function record(place: i32, bits: u32): void {
  store<i32>(records + recordCount * 8, place)
  store<u32>(records + recordCount * 8, bits, 4)
  recordCount += i32(bits != 0)
}

/** Records the matches that start in the first `placeCount` bytes of the data, and counts them. */
export function scan(placeCount: i32): i32 {
  recordCount = 0
  spoiler = period = 0
  lastMatch = -2 * longest
  let count = 0
  for (let block = nextCandidates(0, placeCount); block < placeCount;) {
    let matches = matchesIn(block)
    if (matches == 0) block += 64
    // In a fill, each block is like the one before it, and so are its matches.
    for (let fillEnd = block + 64; matches != 0 && block < placeCount;) {
      if (placeCount - block < 64) matches &= ((<u64>1) << (placeCount - block)) - 1
      record(block, <u32>matches)
      record(block + 32, <u32>(matches >> 32))
      count += <i32>popcnt(matches)
      block += 64
      fillEnd = repeatEnd(fillEnd, block + 63 + length, 64)
      if (fillEnd < block + 63 + length) break
    }
    block = nextCandidates(block, placeCount)
  }
  return count
}
