import { crc32 } from 'node:zlib'
import type { Control } from '../../../jobs/job'
import {
  bitsPerPixel,
  encodeHeader,
  headerLength,
  inflatedSize,
  isValid,
  parseHeader,
  type Header,
} from '../header'
import { limits } from '../limits'
import type { Compressed } from '../stream/compressed'
import { inflateOverlapped } from '../../../bytes/inflate'
import { Scanlines } from '../stream/scanlines'
import { wordForDifference } from './crc-algebra'

const typeCrc = crc32('IHDR')
const [widthAt, heightAt] = [0, 4]
/** Without the whole image data, only a solution this small is believed. A chance one is 32 random bits. */
const plausibleSide = 2 ** 15

/** The header that has the stored CRC, if only the four bytes at `position` are wrong. */
function solveAt(bytes: Buffer, position: number, crc: number): Header {
  const solved = Buffer.from(bytes)
  const word = wordForDifference(crc32(bytes, typeCrc) ^ crc, headerLength - position)
  solved.writeInt32BE(bytes.readInt32BE(position) ^ word, position)
  return parseHeader(solved)
}

/** The header that the stored CRC was made for, if it also suits image data that inflates to `size`. */
export function headerFromCrc(
  header: Header,
  crc: number,
  data: { size: number; whole: boolean },
): Header | null {
  const suits = (candidate: Header): boolean =>
    isValid(candidate) &&
    (data.whole
      ? inflatedSize(candidate) === data.size
      : Math.max(candidate.width, candidate.height) <= plausibleSide && inflatedSize(candidate) >= data.size)
  const bytes = encodeHeader(header)
  const oneChange = [widthAt, heightAt, 8, 9].map((position) => solveAt(bytes, position, crc)).find(suits)
  if (oneChange || !data.whole) return oneChange ?? null

  // Both sides were changed. The shorter is at most the root of the pixel count, and the CRC gives the other.
  const shorterLimit = Math.sqrt((data.size * 8) / Math.max(1, bitsPerPixel(header)))
  for (let side = 1; side <= shorterLimit; side++) {
    for (const [guessed, solved] of [
      [widthAt, heightAt],
      [heightAt, widthAt],
    ]) {
      bytes.writeUInt32BE(side, guessed)
      const candidate = solveAt(bytes, solved, crc)
      if (suits(candidate)) return candidate
    }
  }
  return null
}

/** The values of one side with which the image data would have `size` bytes, as the lowest and highest. */
function sidesFor(header: Header, side: 'width' | 'height', size: number): [number, number] {
  const firstReaching = (target: number): number => {
    let [low, high] = [1, 2 ** 31]
    while (low < high) {
      const middle = Math.floor((low + high) / 2)
      if (inflatedSize({ ...header, [side]: middle }) < target) low = middle + 1
      else high = middle
    }
    return low
  }
  return [firstReaching(size), firstReaching(size + 1) - 1]
}

/** The header, with one side changed, that alone divides whole image data into rows with valid filter bytes. */
export async function headerFromData(
  header: Header,
  stream: Compressed,
  size: number,
  control: Control,
): Promise<Header | null> {
  const candidates = (['height', 'width'] as const).flatMap((side) => {
    const [lowest, highest] = sidesFor(header, side, size)
    const candidate = { ...header, [side]: lowest }
    return lowest === highest && isValid(candidate) ? [{ candidate, rows: new Scanlines(candidate) }] : []
  })
  if (candidates.length === 0) return null
  await inflateOverlapped(stream, {
    limit: limits.inflatedImage,
    control,
    onData: (bytes) => candidates.forEach(({ rows }) => rows.write(bytes)),
  })
  // Where both pass, one row length is nearly always a multiple of the other, and the shorter has passed more tests.
  const passed = candidates.filter(({ rows }) => rows.badFilters === 0)
  return passed.sort((a, b) => b.rows.rows - a.rows.rows)[0]?.candidate ?? null
}

/** Such as "width 32 and height 32". */
export function describeDifference(from: Header, to: Header): string {
  const keys = Object.keys(to) as (keyof Header)[]
  return keys.flatMap((key) => (from[key] === to[key] ? [] : [`${key} ${to[key]}`])).join(' and ')
}
