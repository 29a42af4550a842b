import { plural } from '../display'
import { integerWithin } from './numbers'
import type { ValueType } from './value-type'

/** Enough for 64 bits. */
const longest = 10

function leb128(signed: boolean): ValueType {
  const wrap = signed ? BigInt.asIntN : BigInt.asUintN
  const low = signed ? -(2n ** 63n) : 0n
  return {
    read(bytes) {
      const length = bytes.subarray(0, longest).findIndex((byte) => byte < 0x80) + 1
      if (length === 0) return bytes.length < longest ? null : { text: '', length: 1, note: 'too long' }
      const digits = bytes
        .subarray(0, length)
        .reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n)
      const value = wrap(7 * length, digits)
      if (value !== wrap(64, value)) return { text: '', length, note: 'over 64 bits' }
      return { text: String(value), length, note: plural(length, 'byte') }
    },
    encode(text, _littleEndian, room = 1) {
      const value = integerWithin(text, low, low + 2n ** 64n - 1n)
      let length = room
      while (wrap(7 * length, value) !== value) length++
      return Uint8Array.from(
        { length },
        (_, index) => Number((value >> BigInt(7 * index)) & 0x7fn) | (index < length - 1 ? 0x80 : 0),
      )
    },
  }
}

export const uleb128 = leb128(false)
export const sleb128 = leb128(true)
