import { ByteWriter } from '../../../bytes/sink'
import { floatText } from '../float-text'

const cacheBits = 15
/** A cached float is its length, then its text. */
const entrySize = 24

/** Writes a mesh's text. A vertex comes some six times, so the texts of recent floats are kept. */
export class TextWriter extends ByteWriter {
  private readonly cachedBits = new Int32Array(1 << cacheBits)
  private readonly cachedTexts = Buffer.alloc(entrySize << cacheBits)

  /** For a few characters of ASCII, which it writes faster than `text` does. */
  put(text: string): void {
    this.room(text.length)
    for (let at = 0; at < text.length; at++) this.bytes[this.used++] = text.charCodeAt(at)
  }

  /** Writes `count` floats, each after a separator. */
  putFloats(bits: Int32Array, start: number, count: number, separator: string): void {
    this.room(count * entrySize)
    const { bytes, cachedBits, cachedTexts } = this
    let { used } = this
    for (let index = start; index < start + count; index++) {
      const slot = Math.imul(bits[index], 0x9e3779b1) >>> (32 - cacheBits)
      const entry = slot * entrySize
      if (cachedBits[slot] !== bits[index] || cachedTexts[entry] === 0) {
        cachedBits[slot] = bits[index]
        cachedTexts[entry] = cachedTexts.write(floatText(bits[index]), entry + 1, 'latin1')
      }
      bytes[used++] = separator.charCodeAt(0)
      for (let at = entry + 1, end = at + cachedTexts[entry]; at < end; at++) bytes[used++] = cachedTexts[at]
    }
    this.used = used
  }
}
