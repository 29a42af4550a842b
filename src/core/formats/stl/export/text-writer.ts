import type { Sink } from '../../../bytes/sink'
import { floatText } from '../float-text'

const bufferSize = 64 * 1024
const cacheBits = 15
/** A cached float is its length, then its text. */
const entrySize = 24

/** Buffers short pieces of text. A vertex comes some six times, so the texts of recent floats are kept. */
export class TextWriter {
  private readonly buffer = Buffer.allocUnsafeSlow(bufferSize)
  private used = 0
  private readonly cachedBits = new Int32Array(1 << cacheBits)
  private readonly cachedTexts = Buffer.alloc(entrySize << cacheBits)

  constructor(private readonly sink: Sink) {}

  /** For ASCII only. */
  put(text: string): void {
    if (this.used + text.length > bufferSize) this.flush()
    for (let at = 0; at < text.length; at++) this.buffer[this.used++] = text.charCodeAt(at)
  }

  putName(name: string): void {
    this.put(Buffer.from(name).toString('latin1'))
  }

  /** Writes `count` floats, each after a separator. */
  putFloats(bits: Int32Array, start: number, count: number, separator: string): void {
    if (this.used + count * entrySize > bufferSize) this.flush()
    const { buffer, cachedBits, cachedTexts } = this
    let { used } = this
    for (let index = start; index < start + count; index++) {
      const slot = Math.imul(bits[index], 0x9e3779b1) >>> (32 - cacheBits)
      const entry = slot * entrySize
      if (cachedBits[slot] !== bits[index] || cachedTexts[entry] === 0) {
        cachedBits[slot] = bits[index]
        cachedTexts[entry] = cachedTexts.write(floatText(bits[index]), entry + 1, 'latin1')
      }
      buffer[used++] = separator.charCodeAt(0)
      for (let at = entry + 1, end = at + cachedTexts[entry]; at < end; at++) buffer[used++] = cachedTexts[at]
    }
    this.used = used
  }

  flush(): void {
    this.sink.write(this.buffer.subarray(0, this.used))
    this.used = 0
  }
}
