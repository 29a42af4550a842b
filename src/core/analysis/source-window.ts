import { readBytesSync, type ByteSource } from '../bytes/byte-source'

/** Small enough to stay in the processor's second-level cache between the read and the scan. */
export const windowStep = 256 * 1024

export const kernelBytes = (memory: WebAssembly.Memory, at: WebAssembly.Global, size: number): Buffer =>
  Buffer.from(memory.buffer, at.value, size)

/** The part of a source that lies in one reused buffer, which is usually a kernel's memory. For jobs only. */
export class SourceWindow {
  start = 0
  end = 0

  constructor(
    readonly source: ByteSource,
    readonly buffer: Buffer,
  ) {}

  /** Reads as much of `start` to `end` as the source has. */
  load(start: number, end: number): void {
    this.start = Math.max(0, start)
    this.end = this.start + this.source.readSync(this.buffer.subarray(0, end - this.start), this.start)
  }

  holds(start: number, end: number): boolean {
    return start >= this.start && end <= this.end
  }

  /** Any bytes of the source, without a read if they are here. Valid until the next `load`. */
  bytes(offset: number, length: number): Buffer {
    return this.holds(offset, offset + length)
      ? this.buffer.subarray(offset - this.start, offset - this.start + length)
      : readBytesSync(this.source, offset, length)
  }
}
