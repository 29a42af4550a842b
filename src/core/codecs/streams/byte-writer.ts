import type { Sink } from '../../bytes/sink'

const capacity = 256 * 1024

/** Gathers small writes for a sink. A hot loop may ask for `room`, fill `bytes` itself and move `used` on. */
export class ByteWriter implements Sink {
  readonly bytes = Buffer.allocUnsafeSlow(capacity)
  readonly view = new DataView(this.bytes.buffer)
  used = 0

  constructor(private readonly sink: Sink) {}

  /** Makes room for at least `count` bytes, a small number, and tells how many fit. */
  room(count: number): number {
    if (this.used + count > capacity) this.flush()
    return capacity - this.used
  }

  byte(value: number): void {
    if (this.used === capacity) this.flush()
    this.bytes[this.used++] = value
  }

  write(bytes: Uint8Array): void {
    if (this.used + bytes.length > capacity) this.flush()
    if (bytes.length > capacity) return this.sink.write(bytes)
    this.bytes.set(bytes, this.used)
    this.used += bytes.length
  }

  /** As UTF-8. */
  text(text: string): void {
    if (this.room(3 * text.length) < 3 * text.length) this.write(Buffer.from(text))
    else this.used += this.bytes.write(text, this.used)
  }

  /** Writes `length` bytes, which are `pattern` over and over. `onBlock` may throw to stop it. */
  repeat(pattern: Uint8Array, length: number, onBlock: () => void): void {
    for (let left = length; left > 0;) {
      const room = this.room(pattern.length)
      const count = Math.min(left, room - (room % pattern.length))
      this.bytes.fill(pattern, this.used, (this.used += count))
      left -= count
      onBlock()
    }
  }

  flush(): void {
    const { used } = this
    this.used = 0
    if (used > 0) this.sink.write(this.bytes.subarray(0, used))
  }
}
