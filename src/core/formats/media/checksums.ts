import { rangeEnd, type ByteRange } from '@shared/range'
import type { ByteOrder } from '@shared/values/numbers'
import { chunksSync } from '../../bytes/byte-source'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger } from '../../structure/integers'

/** Goes on from the checksum of earlier bytes. */
export type Crc = (bytes: Uint8Array, earlier?: number) => number

/** A CRC that takes each byte's highest bit first. */
function crcOf(width: number, polynomial: number): Crc {
  const spare = 32 - width
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << spare : 0)
    return value
  })
  return (bytes, earlier = 0) => {
    let value = earlier << spare
    for (let index = 0; index < bytes.length; index++)
      value = (value << 8) ^ table[(value >>> 24) ^ bytes[index]]
    return value >>> spare
  }
}

export const oggPolynomial = 0x04c11db7
export const crc8 = crcOf(8, 0x07)
export const crc16 = crcOf(16, 0x8005)
export const oggCrc = crcOf(32, oggPolynomial)

export function crcOver(d: Decoder, range: ByteRange, crc: Crc): number {
  if (range.length <= 65_536) return crc(d.reader.bytes(range.offset, range.length))
  let value = 0
  for (const { bytes, offset } of chunksSync(d.source, range)) {
    d.control.progress(offset, d.source.size)
    value = crc(bytes, value)
  }
  return value
}

/**
 * Makes the checksum at `place` follow edits within `covered`. It changes by as much as the edit changes the sum, so
 * one that was wrong stays wrong, and an edit never hides damage.
 */
export function sealWith(d: Decoder, place: ByteRange, order: ByteOrder, covered: ByteRange, crc: Crc): void {
  const earlier = d.seal
  d.seal = (edit) => {
    const patches = earlier?.(edit) ?? edit
    const within = patches.filter(({ offset }) => offset >= covered.offset && offset < rangeEnd(covered))
    if (within.length === 0 || patches.some(({ offset }) => offset === place.offset)) return patches
    let [before, after] = [0, 0]
    for (const { bytes, offset } of chunksSync(d.source, covered)) {
      const changed = Buffer.from(bytes)
      for (const patch of within) {
        const at = patch.offset - offset
        if (at < changed.length && at + patch.length > 0)
          Buffer.from(patch.bytes).copy(changed, Math.max(0, at), Math.max(0, -at))
      }
      ;[before, after] = [crc(bytes, before), crc(changed, after)]
    }
    const value = (d.reader.uint(place.offset, place.length, order === 'little') ^ before ^ after) >>> 0
    return [...patches, { ...place, bytes: encodeInteger(value, place.length, order) }].sort(
      (a, b) => a.offset - b.offset,
    )
  }
}
