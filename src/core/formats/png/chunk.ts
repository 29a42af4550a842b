import { crc32 } from 'node:zlib'
import type { ByteRange } from '@shared/range'
import { chunksSync } from '../../bytes/byte-source'
import type { Patch } from '../../bytes/patches'
import type { SourceReader } from '../../bytes/source-reader'

/** The largest value of any four-byte integer in a PNG. */
export const maxInteger = 2 ** 31 - 1

/** The bytes of a chunk's length, type and CRC. */
export const framing = 12

/** Its range covers the length, type, data and CRC, as far as the file holds them. */
export interface Chunk extends ByteRange {
  /** Its place in the layout. */
  index: number
  type: string
  data: ByteRange
  /** What the length field says. It differs from `data.length` in a damaged chunk. */
  declaredLength: number
  /** The file ends before the chunk does. */
  truncated: boolean
}

export const isLetter = (byte: number): boolean => ((byte | 0x20) - 0x61) >>> 0 < 26
export const isValidType = (type: string): boolean => /^[a-z]{4}$/i.test(type)
export const isAncillary = (type: string): boolean => (type.charCodeAt(0) & 0x20) !== 0

export const crcOffset = (chunk: Chunk): number => chunk.data.offset + chunk.data.length
export const crcRange = (chunk: Chunk): ByteRange => ({ offset: crcOffset(chunk), length: 4 })
/** The length and type, which stand for the chunk in a problem about all of it. */
export const headRange = ({ offset }: Chunk): ByteRange => ({ offset, length: 8 })
export const rangeOf = ({ offset, length }: ByteRange): ByteRange => ({ offset, length })

export function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4)
  bytes.writeUInt32BE(value)
  return bytes
}

export function encodeChunk(type: string, ...data: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([uint32(0), Buffer.from(type, 'latin1'), ...data, uint32(0)])
  bytes.writeUInt32BE(bytes.length - framing)
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4)
  return bytes
}

const oneReadLimit = 256 * 1024

export function crcOfRange(reader: SourceReader, range: ByteRange, start = 0): number {
  // zlib takes an empty buffer as a request for the initial value.
  if (range.length === 0) return start
  if (range.length <= oneReadLimit) return crc32(reader.bytes(range.offset, range.length), start)
  let crc = start
  for (const { bytes } of chunksSync(reader.source, range, oneReadLimit)) crc = crc32(bytes, crc)
  return crc
}

export const computedCrc = (reader: SourceReader, chunk: Chunk): number =>
  crcOfRange(reader, { offset: chunk.offset + 4, length: chunk.data.length + 4 })

export const storedCrc = (reader: SourceReader, chunk: Chunk): number =>
  reader.uint(crcOffset(chunk), 4, false)

/** Applies ascending patches that lie in a chunk's type or data, keeping its length and CRC right. */
export function patchChunk(reader: SourceReader, chunk: Chunk, patches: Patch[]): Patch[] {
  let crc = 0
  let at = chunk.offset + 4
  let length = chunk.data.length
  for (const patch of patches) {
    crc = crcOfRange(reader, { offset: at, length: patch.offset - at }, crc)
    if (patch.bytes.length > 0) crc = crc32(patch.bytes, crc)
    at = patch.offset + patch.length
    length += patch.bytes.length - patch.length
  }
  crc = crcOfRange(reader, { offset: at, length: crcOffset(chunk) - at }, crc)
  const newLength = { offset: chunk.offset, length: 4, bytes: uint32(length) }
  return [
    ...(length === chunk.declaredLength ? [] : [newLength]),
    ...patches,
    { ...crcRange(chunk), bytes: uint32(crc) },
  ]
}
