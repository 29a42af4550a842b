// Every loop moves 16 bytes at a time and may run over its end, so each buffer has slack.
const slack = 64

export const blockSize: i32 = 96 * 1024
export const bytes: usize = memory.data(blockSize + slack, 16)
export const digits: usize = memory.data((blockSize / 3) * 4 + slack, 16)
/** Room for a line break after every digit. */
export const lines: usize = memory.data((blockSize / 3) * 8 + slack, 16)

/** `amount` in the lanes where `mask` is set. */
// @inline
function where(mask: v128, amount: i32): v128 {
  return v128.and(mask, i8x16.splat(amount as i8))
}

// @inline
function above(lanes: v128, bound: i32): v128 {
  return i8x16.gt_s(lanes, i8x16.splat(bound as i8))
}

// @inline
function within(lanes: v128, low: i32, high: i32): v128 {
  return v128.andnot(above(lanes, low - 1), above(lanes, high))
}

// @inline
function masked(lanes: v128, mask: i32): v128 {
  return v128.and(lanes, i32x4.splat(mask))
}

/** Encodes `groups` groups of three `bytes` into `digits`. `plus` and `slash` are the digits 62 and 63. */
export function encode(groups: i32, plus: i32, slash: i32): void {
  for (let group = 0; group < groups; group += 4) {
    const raw = v128.load(bytes + 3 * group)
    // Each 32-bit lane gets one group as a number, and then its four values of six bits, first to last.
    const whole = i8x16.shuffle(raw, raw, 2, 1, 0, 0, 5, 4, 3, 3, 8, 7, 6, 6, 11, 10, 9, 9)
    const values = v128.or(
      v128.or(masked(i32x4.shr_u(whole, 18), 0x3f), masked(i32x4.shr_u(whole, 4), 0x3f00)),
      v128.or(masked(i32x4.shl(whole, 10), 0x3f0000), masked(i32x4.shl(whole, 24), 0x3f000000)),
    )
    // From "A", each step leads to the next stretch of the alphabet.
    let text = i8x16.add(values, i8x16.splat(65))
    text = i8x16.add(text, where(above(values, 25), 6))
    text = i8x16.add(text, where(above(values, 51), -75))
    text = i8x16.add(text, where(above(values, 61), plus - 58))
    text = i8x16.add(text, where(above(values, 62), slash - plus - 1))
    v128.store(digits + 4 * group, text)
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

/** How many `bytes` the last `decode` gave. */
export let decoded: i32 = 0

/**
 * Decodes whole groups of four `digits` from `start`, and gives where it stopped: near `end`, or at a group with
 * anything else in it. Line breaks between groups are passed, unless `oneLine`. With a `plus` of -1, only
 * letters and numbers are digits.
 */
export function decode(start: i32, end: i32, plus: i32, slash: i32, oneLine: bool): i32 {
  const hasSigns = i8x16.splat(plus < 0 ? 0 : -1)
  let at = start
  let used = 0
  while (at + 4 <= end) {
    const text = v128.load(digits + at)
    const upper = within(text, 65, 90)
    const lower = within(text, 97, 122)
    const number = within(text, 48, 57)
    const isPlus = v128.and(hasSigns, i8x16.eq(text, i8x16.splat(plus as i8)))
    const isSlash = v128.and(hasSigns, i8x16.eq(text, i8x16.splat(slash as i8)))
    const valid = i8x16.bitmask(v128.or(v128.or(v128.or(upper, lower), number), v128.or(isPlus, isSlash)))
    const shifts = v128.or(
      v128.or(v128.or(where(upper, -65), where(lower, -71)), where(number, 4)),
      v128.or(where(isPlus, 62 - plus), where(isSlash, 63 - slash)),
    )
    const values = i8x16.add(text, shifts)
    const whole = v128.or(
      v128.or(i32x4.shl(masked(values, 0x3f), 18), i32x4.shl(masked(values, 0x3f00), 4)),
      v128.or(i32x4.shr_u(masked(values, 0x3f0000), 10), i32x4.shr_u(values, 24)),
    )
    v128.store(bytes + used, i8x16.shuffle(whole, whole, 2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0))
    // A branch, so that the next load need not wait for this count.
    if (valid === 0xffff && at + 16 <= end) {
      at += 16
      used += 12
      continue
    }
    const groups = min(ctz(~valid), end - at) >> 2
    at += 4 * groups
    used += 3 * groups
    const next = load<u8>(digits + at)
    if (at < end && !oneLine && (next === 10 || next === 13)) at++
    else break
  }
  decoded = used
  return at
}
