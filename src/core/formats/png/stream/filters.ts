import instantiate from './assembly/paeth?assembly'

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

type Kernel = Record<'capacity' | 'filtered' | 'above' | 'restored', WebAssembly.Global> & {
  unfilter(length: number, step: number): void
}

function paethKernel(): (row: Uint8Array, above: Uint8Array, length: number, step: number) => void {
  const kernel = instantiate<Kernel>()
  const memory = new Uint8Array(kernel.memory.buffer)
  const [capacity, rowAt, aboveAt, restoredAt]: number[] = [
    kernel.capacity,
    kernel.filtered,
    kernel.above,
    kernel.restored,
  ].map(({ value }) => value)
  return (row, above, length, step) => {
    // A long row goes in parts, each of which starts with the last pixel of the one before.
    const part = capacity - (capacity % step)
    for (let start = 0; start + step < length; start += part - step) {
      const end = Math.min(start + part, length)
      memory.set(row.subarray(start, end), rowAt)
      memory.set(above.subarray(start, end), aboveAt)
      kernel.unfilter(end - start, step)
      row.set(memory.subarray(restoredAt + step, restoredAt + end - start), start + step)
    }
  }
}

/** Made when first needed: a check seldom undoes filters. */
let unfilterPaeth: ReturnType<typeof paethKernel> | undefined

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
    unfilterPaeth ??= paethKernel()
    unfilterPaeth(row, above, length, step)
  }
}

export function applyPaeth(target: Uint8Array, row: Uint8Array, above: Uint8Array, step: number): void {
  for (let at = 0; at < step; at++) target[at] = row[at] - above[at]
  for (let at = step; at < row.length; at++)
    target[at] = row[at] - paeth(row[at - step], above[at], above[at - step])
}
