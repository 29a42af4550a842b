// Undoes the Paeth filter a pixel at a time, with one 16-bit lane for each of its up to eight bytes.

export const capacity: i32 = 65536
export const filtered: usize = memory.data(capacity + 16, 16)
export const above: usize = memory.data(capacity + 16, 16)
export const restored: usize = memory.data(capacity + 16, 16)

/** The first pixel of `filtered` is already restored. Lanes past `step` hold rubbish that the next pixel overwrites. */
export function unfilter(length: usize, step: usize): void {
  const lowByte = i16x8.splat(0xff)
  let left = v128.load8x8_u(filtered)
  let upLeft = v128.load8x8_u(above)
  for (let at = step; at < length; at += step) {
    const up = v128.load8x8_u(above + at)
    const upChange = i16x8.sub(up, upLeft)
    const leftChange = i16x8.sub(left, upLeft)
    const fromLeft = i16x8.abs(upChange)
    const fromUp = i16x8.abs(leftChange)
    const fromUpLeft = i16x8.abs(i16x8.add(upChange, leftChange))
    const other = v128.bitselect(upLeft, up, i16x8.gt_s(fromUp, fromUpLeft))
    const predicted = v128.bitselect(other, left, i16x8.gt_s(fromLeft, i16x8.min_s(fromUp, fromUpLeft)))
    left = v128.and(i16x8.add(predicted, v128.load8x8_u(filtered + at)), lowByte)
    v128.store64_lane(restored + at, i8x16.narrow_i16x8_u(left, left), 0)
    upLeft = up
  }
}
