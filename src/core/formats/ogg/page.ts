import { formatOffset, formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { encodeInteger, isOneByte } from '../../structure/integers'
import { hasSignature } from '../../structure/probe'
import { findNext } from '../../structure/search'
import { oggCrc, oggPolynomial } from '../media/checksums'

export const headerSize = 27
export const crcOffset = 22
export const [continues, begins, ends] = [1, 2, 4]

/** Its range is what it declares, which may be more than there is. */
export interface Page extends ByteRange {
  flags: number
  /** -1 if no packet ends here. */
  granule: number
  serial: number
  sequence: number
  lacing: Buffer
  /** The stored CRC XOR the true one. Undefined if the page is cut. */
  difference?: number
}

const blankCrc = Buffer.alloc(4)

export function pageAt(d: Decoder, offset: number): Page | undefined {
  const head = d.reader.bytes(offset, headerSize + 255)
  if (head.length < headerSize || !hasSignature(head, 'OggS')) return undefined
  const lacing = head.subarray(headerSize, headerSize + head[26])
  const length = lacing.reduce((sum, size) => sum + size, headerSize + head[26])
  const granule = head.readInt32LE(10) * 2 ** 32 + head.readUInt32LE(6)
  const page: Page = {
    offset,
    length,
    flags: head[5],
    granule,
    serial: head.readUInt32LE(14),
    sequence: head.readUInt32LE(18),
    lacing,
  }
  if (offset + length > d.limit) return page
  const bytes = d.reader.bytes(offset, length)
  const crc = oggCrc(bytes.subarray(crcOffset + 4), oggCrc(blankCrc, oggCrc(bytes.subarray(0, crcOffset))))
  page.difference = (crc ^ head.readUInt32LE(crcOffset)) >>> 0
  return page
}

/** Where the next page seems to start, or -1. */
export const nextPage = (d: Decoder, from: number): number => findNext(d.reader, 'OggS\0', from, d.control)

/** Other damage passes for one changed byte by chance: in 4 KiB once in 4,000 times, in 64 KiB once in 256. */
const provedLength = 4096
const masks = new Map(Array.from({ length: 255 }, (_, index) => [oggCrc(Buffer.of(index + 1)), index + 1]))

/** The fix for a page in which one changed byte, and no other, explains the CRC. */
export function changedByteFix(
  d: Decoder,
  { offset, length, lacing, difference = 0 }: Page,
): Fix | undefined {
  const patches = []
  if (isOneByte(difference)) {
    const crc = (d.reader.uint(offset + crcOffset, 4, true) ^ difference) >>> 0
    patches.push({ offset: offset + crcOffset, length: 4, bytes: encodeInteger(crc, 4, 'little') })
  }
  for (let at = length - 1, rest = difference; at >= 0; at--) {
    const mask = masks.get(rest)
    // A change to the table of sizes would have moved the page's end.
    if (mask && (at < crcOffset || at >= headerSize + lacing.length))
      patches.push({ offset: offset + at, length: 1, bytes: Buffer.of(d.reader.byte(offset + at)! ^ mask) })
    for (let bit = 0; bit < 8; bit++)
      rest = rest & 1 ? (((rest ^ oggPolynomial) >>> 1) | 0x80000000) >>> 0 : rest >>> 1
  }
  if (patches.length !== 1) return undefined
  const note = `One other value, at ${formatOffset(patches[0].offset)}, makes the CRC right`
  return patchFix(
    'Restore the changed byte',
    patches,
    length <= provedLength || patches[0].length === 4
      ? { kind: 'proved', note: `${note}.` }
      : { kind: 'guess', note: `${note}, but in over ${formatSize(provedLength)} that may be chance.` },
  )
}
