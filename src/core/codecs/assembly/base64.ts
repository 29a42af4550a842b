// Every loop moves 16 bytes at a time and may run over its end, so each buffer has slack.
const slack = 64

export const blockSize: i32 = 96 * 1024
export const bytes: usize = memory.data(blockSize + slack, 16)
export const digits: usize = memory.data((blockSize / 3) * 4 + slack, 16)
/** Room for a line break after every digit. */
export const lines: usize = memory.data((blockSize / 3) * 8 + slack, 16)

// V8 rebuilds a vector constant each time a loop needs it, but keeps one that was loaded. So all are in memory.
const spreadOrder = memory.data<u8>([1, 0, 2, 1, 4, 3, 5, 4, 7, 6, 8, 7, 10, 9, 11, 10], 16)
const packOrder = memory.data<u8>([2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0], 16)
const table = memory.data(16, 16)

// @inline
function everyLane(value: i32): v128 {
  store<i32>(table, value)
  return v128.load32_splat(table)
}

// @inline
function everyByte(value: i32): v128 {
  return everyLane((value & 0xff) * 0x01010101)
}

/** Encodes `groups` groups of three `bytes` into `digits`. `plus` and `slash` are the digits 62 and 63. */
export function encode(groups: i32, plus: i32, slash: i32): void {
  const order = v128.load(spreadOrder)
  const first = everyLane(0x3f)
  const second = everyLane(0x3f00)
  const third = everyLane(0x3f0000)
  const fourth = everyLane(0x3f000000)
  const lastCapital = everyByte(25)
  const lastLetter = everyByte(51)
  // What to add to a value, by its stretch of the alphabet: capitals, small letters, each number and each sign.
  memory.fill(table, (48 - 52) as u8, 16)
  store<u8>(table, 65)
  store<u8>(table + 1, 97 - 26)
  store<u8>(table + 12, plus - 62)
  store<u8>(table + 13, slash - 63)
  const shifts = v128.load(table)
  for (let from = bytes, to = digits, end = digits + 4 * groups; to < end; from += 12, to += 16) {
    // Each 32-bit lane gets a group's first two bytes in its low half, and the last two in its high half.
    const pairs = i8x16.swizzle(v128.load(from), order)
    const values = v128.or(
      v128.or(v128.and(i32x4.shr_u(pairs, 10), first), v128.and(i32x4.shl(pairs, 4), second)),
      v128.or(v128.and(i32x4.shr_u(pairs, 6), third), v128.and(i32x4.shl(pairs, 8), fourth)),
    )
    const stretch = i8x16.sub(i8x16.sub_sat_u(values, lastLetter), i8x16.gt_s(values, lastCapital))
    v128.store(to, i8x16.add(values, i8x16.swizzle(shifts, stretch)))
  }
}

/** Copies `count` `digits` to `lines`, of which the first already has `column`. Gives the bytes written. */
export function wrap(count: i32, width: i32, column: i32): i32 {
  let used = 0
  for (let at = 0, room = width - column; at < count; room = width) {
    const length = min(room, count - at)
    for (let done = 0; done < length; done += 16)
      v128.store(lines + used + done, v128.load(digits + at + done))
    at += length
    used += length
    if (length === room) store<u8>(lines + used++, 10)
  }
  return used
}

/** For each byte below 128, its value as a digit plus one, or 0. The caller fills it in. */
export const alphabet: usize = memory.data(128, 16)

/** How many `bytes` the last `decode` gave. */
export let decoded: i32 = 0

/**
 * Decodes whole groups of four `digits` from `start`, and gives where it stopped: near `end`, or at a group with
 * anything else in it. Line breaks between groups are passed, unless `oneLine`.
 */
export function decode(start: i32, end: i32, oneLine: bool): i32 {
  const order = v128.load(packOrder)
  const row = everyByte(16)
  const one = everyByte(1)
  const lowByte = everyLane(0x00ff00ff)
  const weights = everyLane(0x00011000)
  let at = start
  let used = 0
  while (at + 4 <= end) {
    // A swizzle looks up one row of 16, and gives 0 for any other. Digits lie in the rows from 32 on.
    let index = i8x16.sub(i8x16.sub(v128.load(digits + at), row), row)
    let found = i8x16.swizzle(v128.load(alphabet, 32), index)
    found = v128.or(found, i8x16.swizzle(v128.load(alphabet, 48), (index = i8x16.sub(index, row))))
    found = v128.or(found, i8x16.swizzle(v128.load(alphabet, 64), (index = i8x16.sub(index, row))))
    found = v128.or(found, i8x16.swizzle(v128.load(alphabet, 80), (index = i8x16.sub(index, row))))
    found = v128.or(found, i8x16.swizzle(v128.load(alphabet, 96), (index = i8x16.sub(index, row))))
    found = v128.or(found, i8x16.swizzle(v128.load(alphabet, 112), i8x16.sub(index, row)))
    const values = i8x16.sub(found, one)
    const pairs = v128.or(i16x8.shl(v128.and(values, lowByte), 6), i16x8.shr_u(values, 8))
    v128.store(bytes + used, i8x16.swizzle(i32x4.dot_i16x8_s(pairs, weights), order))
    const strays = i8x16.bitmask(values)
    // A branch, so that the next load need not wait for this count.
    if (strays === 0 && at + 16 <= end) {
      at += 16
      used += 12
      continue
    }
    const groups = min(ctz(strays), end - at) >> 2
    at += 4 * groups
    used += 3 * groups
    const next = load<u8>(digits + at)
    if (at < end && !oneLine && (next === 10 || next === 13)) at++
    else break
  }
  decoded = used
  return at
}
