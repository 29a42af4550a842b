/* eslint-disable no-loss-of-precision -- AssemblyScript has true 64-bit literals. */
// Finds runs of text. A first pass sets one bit for each place that holds text, and a second reads runs off the bits.

const capacity = 256 * 1024 + 16 * 1024

/** The caller zeroes the 128 bytes after its end. */
export const data: usize = memory.data(capacity + 128, 64)
/** Three words a run: its start, its end, and whether it has a byte beyond ASCII. */
export const runs: usize = memory.data((capacity + 1) * 12, 16)
const bits = memory.data(capacity / 8 + 64, 16)

const vectors = memory.data(256 * 16, 16)
for (let value = 0; value < 256; value++) memory.fill(vectors + value * 16, <u8>value, 16)

/** V8 rebuilds a constant vector in several steps wherever it is used. A load takes one. */
// @inline
function splat(value: u8): v128 {
  return v128.load(vectors + <i32>value * 16)
}

// @inline
function within(bytes: v128, low: u8, high: u8): v128 {
  return i8x16.le_u(i8x16.sub(bytes, splat(low)), splat(high - low))
}

// @inline
function is(bytes: v128, value: u8): v128 {
  return i8x16.eq(bytes, splat(value))
}

// @inline
function isAsciiText(bytes: v128): v128 {
  return v128.or(within(bytes, 0x20, 0x7e), is(bytes, 9))
}

// @inline
function isContinuation(bytes: v128): v128 {
  return i8x16.lt_s(bytes, splat(0xc0))
}

export function markAscii(length: i32): void {
  for (let at = 0; at < length + 80; at += 16)
    store<u16>(bits + (at >> 3), i8x16.bitmask(isAsciiText(v128.load(data + at))))
}

/** Marks every byte of each well-formed character from U+00A0 to U+3FFFF but the byte-order mark, and ASCII text. */
export function markUtf8(length: i32): void {
  let carry = 0
  for (let at = 0; at < length + 80; at += 16) {
    const first = v128.load(data + at)
    let marks = i8x16.bitmask(isAsciiText(first)) | carry
    if (i8x16.bitmask(first) != 0) {
      const second = v128.load(data + at, 1)
      const low = i8x16.lt_s(second, splat(0xa0))
      const isControlOrOverlong = v128.and(low, v128.or(is(first, 0xc2), is(first, 0xe0)))
      const isSurrogate = v128.andnot(is(first, 0xed), low)
      const two = v128.andnot(isContinuation(second), v128.or(isControlOrOverlong, isSurrogate))
      const third = v128.load(data + at, 2)
      const isByteOrderMark = v128.and(is(first, 0xef), v128.and(is(second, 0xbb), is(third, 0xbf)))
      const three = v128.andnot(v128.and(two, isContinuation(third)), isByteOrderMark)
      const four = v128.and(three, isContinuation(v128.load(data + at, 3)))
      const isAstral = v128.and(is(first, 0xf0), i8x16.ge_s(second, splat(0x90)))
      // Characters never overlap, so multiplying spreads each start over its bytes without a carry.
      marks |=
        i8x16.bitmask(v128.and(two, within(first, 0xc2, 0xdf))) * 3 +
        i8x16.bitmask(v128.and(three, within(first, 0xe0, 0xef))) * 7 +
        i8x16.bitmask(v128.and(four, isAstral)) * 15
    }
    store<u16>(bits + (at >> 3), marks)
    carry = marks >> 16
  }
}

// @inline
function mayBeHighByte(bytes: v128): v128 {
  return v128.or(i8x16.le_u(bytes, splat(6)), is(bytes, 0x20))
}

/**
 * Marks the first byte of each unit that is Latin, Greek to Arabic, a dash, a quote or the euro sign.
 * With `skipsLoners`, it may pass over a unit that has no such neighbour.
 */
export function markUtf16(length: i32, highByte: i32, skipsLoners: bool): void {
  for (let at = 0; at < length + 80; at += 16) {
    const highs = data + at + highByte
    const high = v128.load(highs)
    const neighbours = v128.or(mayBeHighByte(v128.load(highs - 2)), mayBeHighByte(v128.load(highs + 2)))
    if (skipsLoners && !v128.any_true(v128.and(mayBeHighByte(high), neighbours))) {
      store<u16>(bits + (at >> 3), 0)
      continue
    }
    const low = v128.load(data + at + 1 - highByte)
    const latin1 = v128.and(is(high, 0), v128.or(isAsciiText(low), within(low, 0xa0, 0xff)))
    const latinExtended = v128.and(is(high, 1), within(low, 0, 0x7f))
    const alphabets = v128.or(v128.and(is(high, 3), within(low, 0x70, 0xff)), within(high, 4, 6))
    const signs = v128.and(is(high, 0x20), v128.or(within(low, 0x10, 0x1f), is(low, 0xac)))
    const text = v128.or(v128.or(latin1, latinExtended), v128.or(alphabets, signs))
    // A low byte of zero is far more often a small number or padding than one of the four letters that have it.
    store<u16>(bits + (at >> 3), i8x16.bitmask(v128.andnot(text, is(low, 0))))
  }
  // A unit needs both of its bytes, and the zeros after the end are not data.
  const last = bits + ((length - 1) >> 3)
  store<u16>(last, (<i32>load<u16>(last)) & ((1 << ((length - 1) & 7)) - 1))
}

/** At least 57 marks, from the one for `place` on. */
// @inline
function marksFrom(place: i32): u64 {
  return load<u64>(bits + (place >> 3)) >> (place & 7)
}

/** The first place from `place` on, in strides, that has no mark. */
export function runEnd(place: i32, stride: i32): i32 {
  const wanted: u64 = stride == 1 ? 0x00ffffffffffffff : 0x0055555555555555
  while ((~marksFrom(place) & wanted) == 0) place += 56
  return place + <i32>ctz(~marksFrom(place) & wanted)
}

/** Lists the marked runs of at least `minLength` characters, in the order of their starts, and counts them. */
export function findRuns(length: i32, stride: i32, minLength: i32): i32 {
  // Three doublings leave only the places with a whole run of up to eight marks ahead.
  const firstShift = <u64>(stride * (minLength >= 2 ? 1 : 0))
  const secondShift = <u64>(stride * min(max(minLength - 2, 0), 2))
  const thirdShift = <u64>(stride * min(max(minLength - 4, 0), 4))
  let count = 0
  let before: u64 = 0
  for (let word = 0; word < length; word += 48) {
    const marks = load<u64>(bits + (word >> 3))
    let starts = marks & ~((marks << stride) | before) & 0xffffffffffff
    before = (marks & 0xffffffffffff) >> (48 - stride)
    let ahead = marks & (marks >> firstShift)
    ahead &= ahead >> secondShift
    starts &= ahead & (ahead >> thirdShift)
    for (; starts != 0; starts &= starts - 1) {
      const start = word + <i32>ctz(starts)
      const end = runEnd(start, stride)
      let characters = (end - start) / stride
      let beyondAscii = 0
      for (let at = start; stride == 1 && at < end; at += 16) {
        const continuations =
          i8x16.bitmask(isContinuation(v128.load(data + at))) & ((1 << min(end - at, 16)) - 1)
        characters -= popcnt(continuations)
        beyondAscii |= continuations
      }
      if (characters < minLength) continue
      const run = runs + 12 * count++
      store<i32>(run, start)
      store<i32>(run, end, 4)
      store<i32>(run, beyondAscii, 8)
    }
  }
  return count
}
