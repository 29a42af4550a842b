import type { Hit } from '@shared/analysis/queries'
import { formatOffset, printable } from '@shared/display'
import type { SourceWindow } from '../source-window'
import { stringPieces } from './string-text'

const batchLength = 256 * 1024
const longestOffset = 18
const digits = Buffer.from('0123456789ABCDEF')

/** What `formatOffset` gives, and a space, without a string: there may be a hundred million of these. */
function writeOffset(batch: Buffer, at: number, offset: number): number {
  if (offset >= 2 ** 32) return at + batch.write(`${formatOffset(offset)} `, at, 'latin1')
  batch[at++] = 0x30
  batch[at++] = 0x78
  for (let shift = (31 - Math.clz32(offset | 1)) & ~3; shift >= 0; shift -= 4)
    batch[at++] = digits[(offset >>> shift) & 15]
  batch[at++] = 0x20
  return at
}

/** A tab is the one control character that a string may hold, and it cannot steer a terminal. */
const safeText = (text: string): string =>
  text.includes('\t') ? text.split('\t').map(printable).join('\t') : printable(text)

/** Batches of lines, one line a string, however long it is. */
export function* stringLines(hits: Iterable<Hit>, window: SourceWindow, base: number): Generator<Uint8Array> {
  const batch = Buffer.allocUnsafeSlow(2 * batchLength)
  const { buffer } = window
  let used = 0
  function flush(): Uint8Array {
    const lines = Uint8Array.prototype.slice.call(batch, 0, used)
    used = 0
    return lines
  }

  for (const hit of hits) {
    const { offset, length } = hit
    if (used > batchLength - longestOffset) yield flush()
    used = writeOffset(batch, used, base + offset)
    if (hit.encoding === 'ascii' && length < batchLength && window.holds(offset, offset + length)) {
      const from = offset - window.start
      if (length > 64) buffer.copy(batch, used, from, from + length)
      else for (let index = 0; index < length; index++) batch[used + index] = buffer[from + index]
      used += length
    } else {
      for (const piece of stringPieces(hit, window)) {
        if (used >= batchLength) yield flush()
        used += batch.write(safeText(piece), used)
      }
    }
    batch[used++] = 0x0a
  }
  if (used > 0) yield flush()
}
