import type { Hit } from '@shared/analysis/queries'
import { formatOffset, printable } from '@shared/display'
import { viewOf } from '@shared/values/numbers'
import type { SourceWindow } from '../source-window'
import { stringPieces } from './string-text'

const batchLength = 1 << 20
const digits = Buffer.from('0123456789ABCDEF')

/** A tab is the one control character that a string may hold, and it cannot steer a terminal. */
const safeText = (text: string): string =>
  text.includes('\t') ? text.split('\t').map(printable).join('\t') : printable(text)

/** Writes one line a string, however long it is. There may be a hundred million, so ASCII stays bytes throughout. */
export class StringLines {
  /** The second half has room for whatever was begun in the first. */
  private readonly batch = Buffer.allocUnsafeSlow(2 * batchLength)
  private readonly batchView = viewOf(this.batch)
  private readonly windowView: DataView
  private used = 0

  constructor(
    private readonly window: SourceWindow,
    private readonly base: number,
  ) {
    this.windowView = viewOf(window.buffer)
  }

  *batches(hits: Iterable<Hit>): Generator<Uint8Array> {
    for (const hit of hits) {
      if (this.used >= batchLength) yield this.flush()
      this.writeOffset(this.base + hit.offset)
      if (hit.encoding === 'ascii' && this.window.holds(hit.offset, hit.offset + hit.length)) {
        this.copy(hit.offset - this.window.start, hit.length)
      } else {
        for (const piece of stringPieces(hit, this.window)) {
          if (this.used >= batchLength) yield this.flush()
          this.used += this.batch.write(safeText(piece), this.used)
        }
      }
      this.batch[this.used++] = 0x0a
    }
    if (this.used > 0) yield this.flush()
  }

  private writeOffset(offset: number): void {
    const { batch } = this
    let at = this.used
    if (offset >= 2 ** 32) {
      at += batch.write(formatOffset(offset), at, 'latin1')
    } else {
      batch[at++] = 0x30
      batch[at++] = 0x78
      for (let shift = (31 - Math.clz32(offset | 1)) & ~3; shift >= 0; shift -= 4)
        batch[at++] = digits[(offset >>> shift) & 15]
    }
    batch[at++] = 0x20
    this.used = at
  }

  /** By words, which may overshoot: both buffers have room for that, and Buffer.copy costs more to call. */
  private copy(from: number, length: number): void {
    const { batchView, windowView, used } = this
    for (let done = 0; done < length; done += 4)
      batchView.setInt32(used + done, windowView.getInt32(from + done, true), true)
    this.used += length
  }

  private flush(): Uint8Array {
    const lines = new Uint8Array(this.batch.subarray(0, this.used))
    this.used = 0
    return lines
  }
}
