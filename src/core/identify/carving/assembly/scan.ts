// Finds where any of a few three-byte signatures may start, 16 bytes at a time.
//
// Each signature has one of eight bits. For each of its three bytes, two 16-entry tables give the bits of the
// signatures that have that low half and that high half there. A position where one bit survives all six is a hit.

export const capacity: i32 = 256 * 1024
export const input: usize = memory.data(256 * 1024 + 64, 16)
export const tables: usize = memory.data(96, 16)
/** Each hit is a position. */
export const hits: usize = memory.data(4 * 256 * 1024, 16)

// @inline
function bitsAt(pointer: usize, low: v128, high: v128): v128 {
  const bytes = v128.load(pointer)
  return v128.and(
    v128.swizzle(low, v128.and(bytes, i8x16.splat(15))),
    v128.swizzle(high, v128.shr<u8>(bytes, 4)),
  )
}

/** Looks at the first `length` positions of `input`, and returns the number of hits. */
export function scan(length: i32): i32 {
  const low0 = v128.load(tables)
  const high0 = v128.load(tables, 16)
  const low1 = v128.load(tables, 32)
  const high1 = v128.load(tables, 48)
  const low2 = v128.load(tables, 64)
  const high2 = v128.load(tables, 80)
  let count = 0
  for (let at = 0; at < length; at += 16) {
    const pointer = input + at
    const pairs = v128.and(bitsAt(pointer, low0, high0), bitsAt(pointer + 1, low1, high1))
    const found = v128.and(pairs, bitsAt(pointer + 2, low2, high2))
    if (!v128.any_true(found)) continue
    for (let lanes = i8x16.bitmask(i8x16.ne(found, i8x16.splat(0))); lanes != 0; lanes &= lanes - 1) {
      const position = at + ctz(lanes)
      if (position < length) store<i32>(hits + 4 * count++, position)
    }
  }
  return count
}
