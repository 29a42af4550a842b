/* eslint-disable no-loss-of-precision -- AssemblyScript has true 64-bit literals. */
// Compares two windows of bytes, and looks up blocks of one in a table of blocks of the other.

const capacity = 256 * 1024 + 128
const slotLimit = 1 << 18

export const windowA: usize = memory.data(capacity, 64)
export const windowB: usize = memory.data(capacity, 64)
/** Two words a slot: a block's hash, and its number plus one. */
const table = memory.data(slotLimit * 8, 16)
let slotMask = 0

// @inline
function equalBits(a: usize, b: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)))
}

// @inline
function equal64(a: usize, b: usize): bool {
  const low = v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16)))
  const high = v128.or(
    v128.xor(v128.load(a, 32), v128.load(b, 32)),
    v128.xor(v128.load(a, 48), v128.load(b, 48)),
  )
  return !v128.any_true(v128.or(low, high))
}

/** How many of `length` bytes agree before the first that does not. */
export function equalAfter(a: usize, b: usize, length: i32): i32 {
  let at = 0
  while (at + 64 <= length && equal64(a + at, b + at)) at += 64
  for (; at < length; at += 16) {
    const bits = equalBits(a + at, b + at)
    if (bits != 0xffff) return min(length, at + ctz(~bits))
  }
  return length
}

/** The same, backwards from just before `a` and `b`. */
export function equalBefore(a: usize, b: usize, length: i32): i32 {
  let at = 0
  while (at + 64 <= length && equal64(a - at - 64, b - at - 64)) at += 64
  while (at < length && load<u8>(a - at - 1) == load<u8>(b - at - 1)) at++
  return at
}

/** The first of `placeCount` places from which `needed` bytes agree, or -1. `needed` is at most 16. */
export function firstAgreement(a: usize, b: usize, placeCount: i32, needed: i32): i32 {
  let next = equalBits(a, b)
  for (let at = 0; at < placeCount; at += 16) {
    const here = next
    next = equalBits(a + at + 16, b + at + 16)
    let starts = <u32>(here | (next << 16))
    if (needed == 16) {
      starts &= starts >> 1
      starts &= starts >> 2
      starts &= starts >> 4
      starts &= starts >> 8
    } else {
      for (let count = 1; count < needed; count++) starts &= starts >> 1
    }
    if ((starts & 0xffff) != 0) return at + <i32>ctz(starts) < placeCount ? at + <i32>ctz(starts) : -1
  }
  return -1
}

/** Of four words spread over the `span` bytes of a block. */
// @inline
function hashOf(block: usize, span: i32): u64 {
  const third = (span - 8) / 3
  const first = (load<u64>(block) + rotl<u64>(load<u64>(block + third), 29)) * 0x9e3779b97f4a7c15
  const second =
    (load<u64>(block + 2 * third) + rotl<u64>(load<u64>(block + span - 8), 23)) * 0xc2b2ae3d27d4eb4f
  const mixed = first ^ rotl<u64>(second, 31)
  return (mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93
}

export function clearTable(blockCount: i32): void {
  slotMask = min(slotLimit, 4 << (32 - clz(blockCount))) - 1
  memory.fill(table, 0, (slotMask + 1) * 8)
}

// @inline
function slotOf(hash: u64): usize {
  return table + ((<i32>(hash >> 40)) & slotMask) * 8
}

/** Enters `count` blocks, `stride` apart and numbered from `first`. Of two that share a slot, the earlier stays. */
export function addBlocks(at: usize, count: i32, stride: i32, span: i32, first: i32): void {
  for (let index = 0; index < count; index++) {
    const hash = hashOf(at + index * stride, span)
    const slot = slotOf(hash)
    if (load<i32>(slot, 4) != 0) continue
    store<u32>(slot, <u32>(hash >> 8))
    store<i32>(slot, first + index + 1, 4)
  }
}

let foundBlock = 0

/** Which of `count` blocks, `stride` apart, is the first to be in the table, or -1. */
export function findBlock(at: usize, count: i32, stride: i32, span: i32): i32 {
  for (let index = 0; index < count; index++) {
    const hash = hashOf(at + index * stride, span)
    const slot = slotOf(hash)
    if (load<u32>(slot) != <u32>(hash >> 8) || load<i32>(slot, 4) == 0) continue
    foundBlock = load<i32>(slot, 4) - 1
    return index
  }
  return -1
}

/** The number of the table's block that `findBlock` last met. */
export function lastFoundBlock(): i32 {
  return foundBlock
}
