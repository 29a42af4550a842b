import { crc32 } from 'node:zlib'
import { formatOffset, hexBytes, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Patch } from '../../../bytes/patches'
import { crcOfRange, crcOffset, uint32, type Chunk } from '../chunk'
import { chunkTypes } from '../chunk-types'
import type { PngFile } from '../png-file'
import { carried, stepBack, wordForDifference } from './crc-algebra'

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
const crcValues = 2 ** 32

/** A chunk whose length or CRC does not suit its bytes. */
export interface Mismatch {
  chunk: Chunk
  stored: number
  computed: number
}

/** A small change after which a chunk suits its stored length and CRC. */
export interface Restoration {
  label: string
  /** What happened, as a clause. */
  story: string
  patches: Patch[]
  /** How many such changes the search would find by accident, were the damage of another kind. */
  chance: number
}

/** Whether the CRC alone proves it. For one changed byte, that is so in a chunk of up to 16 KiB. */
export const isBeyondChance = ({ chance }: Restoration): boolean => chance <= 1e-3

/** The known type that the stored CRC was made for. */
export function typeFromCrc({ chunk, stored, computed }: Mismatch, effort: Effort): string | null {
  const distance = chunk.data.length + 4
  if (!effort.spend(distance * scriptCost)) return null
  const bytes = Buffer.from(chunk.type, 'latin1')
  bytes.writeInt32BE(bytes.readInt32BE() ^ wordForDifference(stored ^ computed, distance))
  const type = bytes.toString('latin1')
  return chunkTypes.has(type) ? type : null
}

/** In a longer chunk, some pair of bytes would too often fit by chance. */
const longestForPairs = 256

/** One changed byte, or two side by side in a very short chunk or in a zlib header. */
function changedBytes({ reader }: PngFile, { chunk, stored, computed }: Mismatch): Restoration[] {
  const { offset: start, length } = chunk.data
  const isShort = length <= longestForPairs
  // A known type that was changed is found as a whole.
  const first = chunkTypes.has(chunk.type) ? start : start - 4
  const found: Restoration[] = []
  let register = stored ^ computed
  for (let offset = start + length - 1; offset >= first; offset--) {
    register = stepBack(register)
    if (register > 0xffff || (register & 0xff) === 0) continue
    const masks = register > 0xff ? [register & 0xff, register >> 8] : [register]
    const isPair = masks.length === 2
    if (isPair && (offset + 2 > start + length || !(isShort || (chunk.type === 'IDAT' && offset === start))))
      continue
    const present = reader.bytes(offset, masks.length)
    const bytes = present.map((byte, index) => byte ^ masks[index])
    found.push({
      label: isPair ? 'Restore the two bytes' : 'Restore the byte',
      story: `${isPair ? 'two bytes were' : 'one byte was'} changed: ${formatOffset(offset)} holds ${hexBytes(present)}, but it was ${hexBytes(bytes)}`,
      patches: [{ offset, length: masks.length, bytes }],
      chance: (isPair ? (isShort ? length : 1) * 255 ** 2 : (length + 4) * 255) / crcValues,
    })
  }
  return found.sort((a, b) => a.chance - b.chance)
}

const slip = (patch: Patch, chance: number): Restoration => ({
  label: patch.length > 0 ? 'Take out the added byte' : 'Restore the lost byte',
  story: `a byte was ${patch.length > 0 ? 'added' : 'lost'} at ${formatOffset(patch.offset)}`,
  patches: [patch],
  chance,
})

const nothing = Buffer.alloc(0)
const blockSize = 64 * 1024

/** One byte lost from the data or added to it. It walks back with the register that is had and the one that is needed. */
function slippedBytes({ reader }: PngFile, { chunk, stored, computed }: Mismatch): Restoration[] {
  const { data } = chunk
  const first = chunkTypes.has(chunk.type) ? data.offset : data.offset - 4
  const isLost = data.length < chunk.declaredLength
  const chance = ((data.length + 1) * (isLost ? 256 : 1)) / crcValues
  const found: Restoration[] = []
  let [had, needed] = [~computed, ~stored]
  // Within a run of equal bytes every place gives the same result, so only its last is taken.
  let following = -1
  const tryInserting = (offset: number): void => {
    const byte = (stepBack(needed) ^ had) >>> 0
    if (byte < 256 && byte !== following)
      found.push(slip({ offset, length: 0, bytes: Buffer.of(byte) }, chance))
  }
  if (isLost) tryInserting(crcOffset(chunk))
  for (let end = crcOffset(chunk); end > first; end -= blockSize) {
    const start = Math.max(first, end - blockSize)
    const bytes = reader.bytes(start, end - start)
    for (let at = bytes.length - 1; at >= 0; at--) {
      had = stepBack(had) ^ bytes[at]
      if (!isLost && had === needed && bytes[at] !== following)
        found.push(slip({ offset: start + at, length: 1, bytes: nothing }, chance))
      needed = stepBack(needed) ^ bytes[at]
      following = bytes[at]
      if (isLost) tryInserting(start + at)
    }
  }
  return found
}

/** The patch that makes `present`, at `offset`, into `right`, if it has just one byte more or less. */
export function slipFrom(right: Buffer, present: Buffer, offset: number): Patch | null {
  const isLost = present.length < right.length
  const [longer, shorter] = isLost ? [right, present] : [present, right]
  const at = longer.findIndex((byte, index) => byte !== shorter[index])
  if (!longer.subarray(at + 1).equals(shorter.subarray(at))) return null
  return { offset: offset + at, length: isLost ? 0 : 1, bytes: isLost ? Buffer.of(right[at]) : nothing }
}

/** One byte lost from the CRC itself, or added to it. */
function slipInCrc({ reader }: PngFile, { offset, length, data, declaredLength }: Chunk): Restoration[] {
  const place = between(data.offset + declaredLength, offset + length)
  const right = uint32(crcOfRange(reader, { offset: offset + 4, length: 4 + declaredLength }))
  const patch = slipFrom(right, reader.bytes(place.offset, place.length), place.offset)
  return patch ? [slip(patch, 4 / 2 ** 24)] : []
}

const lineFeed = 0x0a
const carriageReturn = Buffer.of(0x0d)
const returnLimits = { lost: 16, chunk: 2 ** 20, lineFeeds: 8192, chance: 4 }
const lookupCost = 128

function combinations(count: number, chosen: number): number {
  let ways = 1
  for (let step = 1; step <= chosen; step++) ways *= (count - step + 1) / step
  return ways
}

/**
 * The carriage returns that a CR LF to LF conversion took. What each would do to the CRC depends only on its place
 * and on how many follow it, and these effects add up. So all but the last are tried, and the last is looked up.
 */
function lostReturns(
  { reader }: PngFile,
  { chunk, stored, computed }: Mismatch,
  effort: Effort,
): Restoration[] {
  const lost = chunk.declaredLength - chunk.data.length
  if (lost < 2 || lost > returnLimits.lost || chunk.length > returnLimits.chunk) return []
  const start = chunk.offset + 4
  const bytes = reader.bytes(start, chunk.data.length + 4)
  const places: number[] = []
  for (let at = 0; (at = bytes.indexOf(lineFeed, at + 1)) >= 0;) places.push(at)
  const chance = combinations(places.length, lost) / crcValues
  if (places.length < lost || places.length > returnLimits.lineFeeds || chance > returnLimits.chance)
    return []
  if (!effort.spend(lookupCost * (combinations(places.length, lost - 1) + 64 * places.length))) return []

  let crc = 0
  const alone = places.map((at, index) => {
    crc = crc32(bytes.subarray(places[index - 1] ?? 0, at), crc)
    return carried(crc32(carriageReturn, crc) ^ crc, bytes.length - at)
  })
  const effects = Array.from({ length: lost }, (_, later) => alone.map((effect) => carried(effect, later)))
  const lastByEffect = new Map(alone.map((effect, index) => [effect, index]))
  const found: number[][] = []
  const chosen: number[] = []
  function search(from: number, later: number, unexplained: number): void {
    if (later === 0) {
      const last = lastByEffect.get(unexplained) ?? -1
      if (last >= from) found.push([...chosen, last])
      return
    }
    for (let index = from; index < places.length - later; index++) {
      chosen[lost - 1 - later] = index
      search(index + 1, later - 1, unexplained ^ effects[later][index])
    }
  }
  search(0, lost - 1, stored ^ computed)
  return found.map((indexes) => ({
    label: 'Restore the lost bytes',
    story: `line-end conversion took ${plural(lost, 'carriage return')} from it`,
    patches: indexes.map((index) => ({ offset: start + places[index], length: 0, bytes: carriageReturn })),
    chance,
  }))
}

/** A lost CR is far likelier than any other byte in a file whose line ends were converted. */
function asLostReturn({ reader, signature }: PngFile, restoration: Restoration): Restoration {
  const [{ offset, bytes }] = restoration.patches
  const isReturn =
    signature.spreads && carriageReturn.equals(bytes) && reader.bytes(offset, 1)[0] === lineFeed
  return isReturn ? { ...restoration, chance: restoration.chance / 256 } : restoration
}

/** The smallest changes that would make a chunk suit its length and CRC. A long chunk has some by chance. */
export function restorationsOf(png: PngFile, mismatch: Mismatch, effort: Effort): Restoration[] {
  const { chunk } = mismatch
  const gained = chunk.data.length - chunk.declaredLength
  if (Math.abs(gained) > 1) return lostReturns(png, mismatch, effort)
  if (!effort.spend(chunk.length * scriptCost)) return []
  if (gained === 0) return changedBytes(png, mismatch)
  return [...slipInCrc(png, chunk), ...slippedBytes(png, mismatch).map((one) => asLostReturn(png, one))]
}
