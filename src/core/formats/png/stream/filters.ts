export const paethFilter = 4

/** Written without branches, which photographs would make unpredictable. */
function paeth(left: number, up: number, upLeft: number): number {
  const fromLeft = Math.abs(up - upLeft)
  const fromUp = Math.abs(left - upLeft)
  const fromUpLeft = Math.abs(left + up - 2 * upLeft)
  const upWins = (fromUp - fromLeft) >> 31
  const best = left ^ ((left ^ up) & upWins)
  const distance = fromLeft ^ ((fromLeft ^ fromUp) & upWins)
  return best ^ ((best ^ upLeft) & ((fromUpLeft - distance) >> 31))
}

/** Undoes a filter in place. `step` is the bytes of a pixel. An unknown filter is taken as none. */
export function unfilter(
  filter: number,
  row: Uint8Array,
  above: Uint8Array,
  length: number,
  step: number,
): void {
  if (filter === 1) {
    for (let at = step; at < length; at++) row[at] += row[at - step]
  } else if (filter === 2) {
    for (let at = 0; at < length; at++) row[at] += above[at]
  } else if (filter === 3) {
    for (let at = 0; at < step; at++) row[at] += above[at] >> 1
    for (let at = step; at < length; at++) row[at] += (row[at - step] + above[at]) >> 1
  } else if (filter === paethFilter) {
    for (let at = 0; at < step; at++) row[at] += above[at]
    for (let at = step; at < length; at++) row[at] += paeth(row[at - step], above[at], above[at - step])
  }
}

export function applyPaeth(target: Uint8Array, row: Uint8Array, above: Uint8Array, step: number): void {
  for (let at = 0; at < step; at++) target[at] = row[at] - above[at]
  for (let at = step; at < row.length; at++)
    target[at] = row[at] - paeth(row[at - step], above[at], above[at - step])
}
