import { rangeEnd, type ByteRange } from '@shared/range'
import { chunkSize, readBytes } from '../bytes/byte-source'
import type { Content } from '../bytes/content'

const rangesInFlight = 256

/** Cuts and groups ranges into about a chunk each, so that thousands of small ones need not wait for each other. */
export function* batchesOf(ranges: readonly ByteRange[]): Generator<ByteRange[]> {
  let batch: ByteRange[] = []
  let size = 0
  for (const whole of ranges) {
    for (let offset = whole.offset; offset < rangeEnd(whole); offset += chunkSize) {
      const length = Math.min(chunkSize, rangeEnd(whole) - offset)
      size += length
      if (batch.push({ offset, length }) < rangesInFlight && size < chunkSize) continue
      yield batch
      batch = []
      size = 0
    }
  }
  if (batch.length > 0) yield batch
}

/** The bytes of the ranges, one after another. */
export async function* streamRanges(content: Content, ranges: readonly ByteRange[]): AsyncGenerator<Buffer> {
  for (const batch of batchesOf(ranges))
    yield Buffer.concat(
      await Promise.all(batch.map(({ offset, length }) => readBytes(content, offset, length))),
    )
}
