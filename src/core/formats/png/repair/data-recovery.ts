import { crc32 } from 'node:zlib'
import type { Patch } from '../../../bytes/patches'
import type { Chunk } from '../chunk'
import { chunkTypes } from '../chunk-types'
import type { PngFile } from '../png-file'
import { bytesForDifference, wordForDifference } from './crc-algebra'

/** Bounds the bytes that all searches of one file may walk or hash. */
export class Effort {
  private left = 2 ** 31

  spend(bytes: number): boolean {
    if (bytes > this.left) return false
    this.left -= bytes
    return true
  }
}

/** A step of the CRC in JavaScript costs about as much as this many bytes of zlib's. */
const scriptCost = 16

/** The known type that the stored CRC was made for. */
export function typeFromCrc(chunk: Chunk, difference: number, effort: Effort): string | null {
  const distance = chunk.data.length + 4
  if (!effort.spend(distance * scriptCost)) return null
  const bytes = Buffer.from(chunk.type, 'latin1')
  bytes.writeInt32BE(bytes.readInt32BE() ^ wordForDifference(difference, distance))
  const type = bytes.toString('latin1')
  return chunkTypes.has(type) ? type : null
}

/** The patches of one data byte that would make the stored CRC right. A large chunk has some by chance. */
export function bytesFromCrc(
  { reader }: PngFile,
  { data }: Chunk,
  difference: number,
  effort: Effort,
): Patch[] {
  if (!effort.spend(data.length * scriptCost)) return []
  return Array.from(bytesForDifference(difference, data.length), ({ distance, mask }) => {
    const offset = data.offset + data.length - distance
    return { offset, length: 1, bytes: Buffer.of(reader.bytes(offset, 1)[0] ^ mask) }
  })
}

const lineFeed = 0x0a
const carriageReturn = Buffer.of(0x0d)
const lostReturnLimit = 3
const searchedChunkLimit = 1024 * 1024

/** The carriage returns that a CR LF to LF conversion took from a chunk, found by its length and CRC. */
export function returnsFromCrc(
  { reader }: PngFile,
  chunk: Chunk,
  crc: number,
  effort: Effort,
): Patch[] | null {
  const lost = chunk.declaredLength - chunk.data.length
  if (lost < 1 || lost > lostReturnLimit || chunk.length > searchedChunkLimit) return null
  const start = chunk.offset + 4
  const bytes = reader.bytes(start, chunk.data.length + 4)

  /** `before` is the CRC of all before `from`. */
  function search(from: number, before: number, left: number): number[] | null {
    if (left === 0)
      return effort.spend(bytes.length - from + 1024) && crc32(bytes.subarray(from), before) === crc
        ? []
        : null
    for (
      let at = from;
      (at = bytes.indexOf(lineFeed, from === 0 ? 0 : at + 1)) >= 0 && effort.spend(1024);
      from = at
    ) {
      before = crc32(bytes.subarray(from, at), before)
      const rest = search(at, crc32(carriageReturn, before), left - 1)
      if (rest) return [at, ...rest]
    }
    return null
  }
  return search(0, 0, lost)?.map((at) => ({ offset: start + at, length: 0, bytes: carriageReturn })) ?? null
}

/** Nobody gives these one byte more or less on purpose, as they might a text. */
const fixedLayouts = /^(IHDR|PLTE|acTL|fcTL|gAMA|cHRM|sRGB|sBIT|bKGD|pHYs|tIME|cICP|mDCV|cLLI|oFFs)$/
const longestFixedLayout = 3 * 256

/** Undoes the gain or loss of one byte in a chunk of a fixed layout, found by its length and CRC. */
export function slipFromCrc({ reader }: PngFile, chunk: Chunk, crc: number, effort: Effort): Patch | null {
  const gained = chunk.data.length - chunk.declaredLength
  if (Math.abs(gained) !== 1 || !fixedLayouts.test(chunk.type) || chunk.declaredLength > longestFixedLayout)
    return null
  const start = chunk.offset + 4
  const bytes = reader.bytes(start, chunk.data.length + 4)
  const length = Math.max(0, gained)
  const fillings = gained > 0 ? [Buffer.alloc(0)] : Array.from({ length: 256 }, (_, byte) => Buffer.of(byte))
  for (let at = 4; at + length <= bytes.length && effort.spend(fillings.length * 4096); at++) {
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at + length)]
    const filling = fillings.find((middle) => crc32(Buffer.concat([before, middle, after])) === crc)
    if (filling) return { offset: start + at, length, bytes: filling }
  }
  return null
}
