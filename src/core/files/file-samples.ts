import { createHash } from 'node:crypto'
import type { ByteRange } from '@shared/range'
import { readUpTo, readUpToSync } from './disk'

// Size and time cannot tell a file that was appended to from one that was rewritten longer, or from its twin on a
// drive without inode numbers. A digest of some of its bytes can.

/** A file up to this size is sampled whole. */
export const sampledWhole = 128 * 1024
/** The digest of a file that could not be read. */
export const noDigest = 0n

const [endLength, innerLength, innerCount] = [32 * 1024, 4096, 16]

/** Both ends, where formats keep their headers and directories, and places spread evenly between them. */
export function sampleRanges(size: number): ByteRange[] {
  if (size <= sampledWhole) return [{ offset: 0, length: size }]
  const step = Math.floor((size - 2 * endLength) / innerCount)
  const inner = Array.from({ length: innerCount }, (_, index) => ({
    offset: endLength + index * step + Math.floor((step - innerLength) / 2),
    length: innerLength,
  }))
  return [{ offset: 0, length: endLength }, ...inner, { offset: size - endLength, length: endLength }]
}

const digestOf = (samples: Buffer[]): bigint =>
  samples
    .reduce((hash, sample) => hash.update(sample), createHash('sha256'))
    .digest()
    .readBigInt64LE()

export function digestRanges(fd: number, ranges: ByteRange[]): Promise<bigint> {
  const read = async ({ offset, length }: ByteRange): Promise<Buffer> => {
    const bytes = Buffer.allocUnsafe(length)
    return bytes.subarray(0, await readUpTo(fd, bytes, offset))
  }
  // A bad sector must not keep the rest of a file from opening.
  return Promise.all(ranges.map(read)).then(digestOf, () => noDigest)
}

export const digestRangesSync = (fd: number, ranges: ByteRange[]): bigint =>
  digestOf(
    ranges.map(({ offset, length }) => {
      const bytes = Buffer.allocUnsafe(length)
      return bytes.subarray(0, readUpToSync(fd, bytes, offset))
    }),
  )
