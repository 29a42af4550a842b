import { chunksSync } from '../../bytes/byte-source'
import type { ManglingOf, Undo } from './mangling'

type Swapping = ManglingOf<'swapped'>

const swapping = (width: number, unit: number, label: string): Swapping => ({
  kind: 'swapped',
  width,
  unit,
  withRest: false,
  label,
})

export const swappings = [
  swapping(2, 1, 'stored with every 2 bytes swapped'),
  swapping(4, 1, 'stored with every 4 bytes reversed'),
  swapping(8, 1, 'stored with every 8 bytes reversed'),
  swapping(4, 2, 'stored with the halves of every 4 bytes swapped'),
]

/** Works in place. Doing it twice changes nothing. */
export function swap(bytes: Buffer, { width, unit, withRest }: Swapping): Buffer {
  const words = bytes.subarray(0, bytes.length - (bytes.length % width))
  if (width === 8) words.swap64()
  else if (width === 4) words.swap32()
  if (width === 2 || unit === 2) words.swap16()
  if (withRest) bytes.subarray(words.length).reverse()
  return bytes
}

export const undoSwapping: Undo<'swapped'> = (source, sink, control, mangling) => {
  for (const { bytes, offset } of chunksSync(source, undefined, 64 * 1024)) {
    control.progress(offset, source.size)
    sink.write(swap(bytes, mangling))
  }
  const rest = source.size % mangling.width
  if (rest > 1) return { doubt: `The last ${rest} bytes make no whole word, so their order is not known.` }
}
