import type { ByteRange } from '@shared/range'
import type { SourceReader } from '../../../bytes/source-reader'
import { payloads, type ImageData } from '../images'
import type { PngFile } from '../png-file'

const smallRange = 32 * 1024

/** A compressed stream that lies scattered over a file. Positions count from its own start. */
export class Compressed {
  readonly size: number = 0
  /** Hears of each range just before it is read, so that other work on those bytes can share the read. */
  beforeRead?: (offset: number) => void

  /** `raw` is bare deflate data, with no zlib header or checksum. */
  constructor(
    private readonly reader: SourceReader,
    private readonly ranges: () => Iterable<ByteRange>,
    readonly raw = false,
  ) {
    for (const { length } of ranges()) this.size += length
  }

  static ofImage(png: PngFile, image: ImageData): Compressed {
    return new Compressed(png.reader, () => payloads(png, image), png.isApple)
  }

  /** No deflate stream inflates to more than 1032 times its size. */
  get mostInflated(): number {
    return this.size * 1032
  }

  /** Where the bytes from `start` up to `end` lie in the file. */
  *locate(start: number, end: number): Generator<ByteRange> {
    let position = 0
    for (const { offset, length } of this.ranges()) {
      const from = Math.max(start, position)
      const to = Math.min(end, position + length)
      if (from < to) yield { offset: offset + from - position, length: to - from }
      if ((position += length) >= end) return
    }
  }

  /** The bytes from `start` up to `end`, gathered into new buffers of `size`. */
  *pieces(start: number, end: number, size: number): Generator<Buffer> {
    let left = Math.min(end, this.size) - start
    let piece: Buffer | null = null
    let used = 0
    for (let { offset, length } of this.locate(start, end)) {
      this.beforeRead?.(offset)
      while (length > 0) {
        piece ??= Buffer.allocUnsafe(Math.min(size, left))
        const count = Math.min(length, piece.length - used)
        if (count < smallRange) piece.set(this.reader.bytes(offset, count), used)
        else this.reader.source.readSync(piece.subarray(used, used + count), offset)
        offset += count
        length -= count
        left -= count
        if ((used += count) < piece.length) continue
        yield piece
        piece = null
        used = 0
      }
    }
  }

  bytes(start: number, length: number): Buffer {
    return Buffer.concat([...this.pieces(start, start + length, length)])
  }
}
