/** Where a job writes its output. The caller may reuse `bytes` as soon as `write` returns. */
export interface Sink {
  write(bytes: Uint8Array): void
}

/** Gathers output that is known to be small. */
export class MemorySink implements Sink {
  private readonly parts: Buffer[] = []

  write(bytes: Uint8Array): void {
    this.parts.push(Buffer.from(bytes))
  }

  bytes(): Buffer {
    return Buffer.concat(this.parts)
  }
}

/** Also the most for one write to a file: larger ones cost the system more time for each byte. */
export const writeSize = 256 * 1024

/** Gathers small writes for a sink. A hot loop may ask for `room`, fill `bytes` itself and move `used` on. */
export class ByteWriter implements Sink {
  readonly bytes = Buffer.allocUnsafeSlow(writeSize)
  readonly view = new DataView(this.bytes.buffer)
  used = 0

  constructor(private readonly sink: Sink) {}

  /** Makes room for at least `count` bytes, a small number, and tells how many fit. */
  room(count: number): number {
    if (this.used + count > writeSize) this.flush()
    return writeSize - this.used
  }

  byte(value: number): void {
    if (this.used === writeSize) this.flush()
    this.bytes[this.used++] = value
  }

  write(bytes: Uint8Array): void {
    if (this.used + bytes.length > writeSize) this.flush()
    if (this.used === 0 && bytes.length >= writeSize / 2) return this.sink.write(bytes)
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
