import { readBytesSync, type ByteSource } from './byte-source'

/** Serves a parser's many small reads from one window of the source. For jobs only. */
export class SourceReader {
  private window: Buffer = Buffer.alloc(0)
  private windowOffset = 0

  constructor(
    readonly source: ByteSource,
    private readonly windowSize = 64 * 1024,
  ) {}

  get size(): number {
    return this.source.size
  }

  /** The result stays valid, must not be written to, and is shorter than `length` at the end of the source. */
  bytes(offset: number, length: number): Buffer {
    const end = Math.min(offset + length, this.size)
    if (end <= offset) return Buffer.alloc(0)
    if (offset < this.windowOffset || end > this.windowOffset + this.window.length) {
      this.window = readBytesSync(this.source, offset, Math.max(length, this.windowSize))
      this.windowOffset = offset
    }
    return this.window.subarray(offset - this.windowOffset, end - this.windowOffset)
  }
}
