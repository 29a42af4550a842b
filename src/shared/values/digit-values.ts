import { hexDigits } from '../display'
import { UserError } from '../errors'
import { integerBytes } from './numbers'
import { fixedSize, type ValueType } from './value-type'

// The types whose text is the bytes' own digits, rearranged.

export const bits = fixedSize(
  1,
  ([byte]) => ({ text: byte.toString(2).padStart(8, '0').replace(/^.{4}/, '$& ') }),
  (text) => {
    const digits = /^(?:0b)?([01]{1,8})$/i.exec(text.replace(/[\s_]/g, ''))?.[1]
    if (!digits) throw new UserError('Enter up to 8 binary digits, such as 0100 0001.')
    return Uint8Array.of(parseInt(digits, 2))
  },
)

/** Big-endian bytes stand in the order of the text. `littleOrder` is its own inverse, so it serves both ways. */
function hexValue(littleOrder: number[]): {
  digitsOf(bytes: Uint8Array, littleEndian: boolean): string
  bytesOf(digits: string, littleEndian: boolean): Uint8Array
} {
  const arrange = (bytes: Uint8Array, littleEndian: boolean): Uint8Array =>
    littleEndian ? Uint8Array.from(littleOrder, (index) => bytes[index]) : bytes
  return {
    digitsOf: (bytes, littleEndian) =>
      Array.from(arrange(bytes, littleEndian), (byte) => hexDigits(byte, 2)).join(''),
    bytesOf: (digits, littleEndian) =>
      arrange(integerBytes(BigInt(`0x${digits}`), littleOrder.length, false), littleEndian),
  }
}

const guidDigits = hexValue([3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15])

/** Little-endian is Microsoft's layout, and big-endian is that of a UUID. */
export const guid = fixedSize(
  16,
  (bytes, littleEndian) => ({
    text: guidDigits.digitsOf(bytes, littleEndian).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  }),
  (text, littleEndian) => {
    const digits = text.replace(/^\s*urn:uuid:|[\s{}-]/gi, '')
    if (!/^[\da-f]{32}$/i.test(digits)) throw new UserError('Enter 32 hex digits, grouped 8-4-4-4-12 or not.')
    return guidDigits.bytesOf(digits, littleEndian)
  },
)

function color(littleOrder: number[], form: string): ValueType {
  const { digitsOf, bytesOf } = hexValue(littleOrder)
  const size = littleOrder.length
  return fixedSize(
    size,
    (bytes, littleEndian) => {
      const text = `#${digitsOf(bytes, littleEndian)}`
      return { text, swatch: text }
    },
    (text, littleEndian) => {
      const typed = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text.trim())?.[1] ?? ''
      const digits = typed.length <= 4 ? typed.replace(/./g, '$&$&') : typed
      if (!digits || digits.length > 2 * size) throw new UserError(`Enter a colour as ${form}.`)
      return bytesOf(digits.padEnd(2 * size, 'F'), littleEndian)
    },
  )
}

/** Little-endian is blue first, as in BMP. */
export const rgb = color([2, 1, 0], '#RRGGBB')
export const rgba = color([2, 1, 0, 3], '#RRGGBBAA')
