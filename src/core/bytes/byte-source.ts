import type { ByteRange } from '@shared/range'

/**
 * Bytes of any size that never change. A read fills `target` unless the source ends first, and returns the count.
 * A read that cannot give the true bytes throws.
 */
export interface ByteSource {
  readonly size: number
  read(target: Uint8Array, offset: number): Promise<number>
  /** Blocks, so it is for jobs only. */
  readSync(target: Uint8Array, offset: number): number
  /** Each Buffer is new and the caller's to keep. */
  stream(range?: ByteRange): AsyncIterable<Buffer>
}

export const chunkSize = 1 << 20

const available = (source: ByteSource, offset: number, length: number): number =>
  Math.max(0, Math.min(length, source.size - offset))

/** The result owns its whole ArrayBuffer, and is shorter than `length` at the end of the source. */
export async function readBytes(
  source: ByteSource,
  offset: number,
  length: number,
): Promise<Buffer<ArrayBuffer>> {
  const bytes = Buffer.allocUnsafeSlow(available(source, offset, length))
  await source.read(bytes, offset)
  return bytes
}

export function readBytesSync(source: ByteSource, offset: number, length: number): Buffer<ArrayBuffer> {
  const bytes = Buffer.allocUnsafeSlow(available(source, offset, length))
  source.readSync(bytes, offset)
  return bytes
}

/** Walks a range through one reused buffer: each chunk is valid only until the next is asked for. */
export function* chunksSync(
  source: ByteSource,
  range: ByteRange = { offset: 0, length: source.size },
  size = chunkSize,
): Generator<{ bytes: Buffer; offset: number }> {
  const length = available(source, range.offset, range.length)
  const end = range.offset + length
  const buffer = Buffer.allocUnsafeSlow(Math.min(size, length))
  for (let offset = range.offset; offset < end; offset += size) {
    const bytes = buffer.subarray(0, Math.min(size, end - offset))
    source.readSync(bytes, offset)
    yield { bytes, offset }
  }
}
