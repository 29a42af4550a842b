import { UserError } from '@shared/errors'
import { float32Text } from '@shared/values/float-text'

const float = new Float32Array(1)
const floatBits = new Int32Array(float.buffer)
const mantissaMask = 0x7fffff
const quietNan = 0x400000
const infinityBits = 0x7f800000
const signBit = 1 << 31

export function bitsOf(value: number): number {
  float[0] = value
  return floatBits[0]
}

export function floatOf(bits: number): number {
  floatBits[0] = bits
  return float[0]
}

/** The exponent may be marked by E, by Fortran's D or Q, or after a point by its sign alone. */
const decimalNumber = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[edq]([+-]?\d+)|(?<=[.,]\d*)([+-]\d+))?$/i
const infinity = /^[+-]?(?:inf(?:inity)?|1[.,]#inf[\de+]*)$/i
const notANumber = /^[+-]?(?:[qs]?nan[qs]?(?:\((?:(0x[\da-f]+)|\w*)\))?|1[.,]#(?:ind|[qs]nan)[\de+]*)$/i

/** As typed, and as the bytes of its UTF-8. */
const minusSign = /\u2212|\xe2\x88\x92/g

/** The bits of the float32 that a word spells, or null if it is no number. */
export function parseFloatBits(spelled: string): number | null {
  const word = spelled.replace(minusSign, '-')
  const decimal = decimalNumber.exec(word)
  if (decimal) return bitsOf(Number(`${decimal[1].replace(',', '.')}e${decimal[2] ?? decimal[3] ?? 0}`))
  const sign = word.startsWith('-') ? signBit : 0
  if (infinity.test(word)) return sign | infinityBits
  const nan = notANumber.exec(word)
  return nan && sign | infinityBits | (Number(nan[1]) & mantissaMask || quietNan)
}

/** Reads what the user typed for a float. */
export function parseTypedFloat(text: string): number {
  const bits = parseFloatBits(text.trim())
  if (bits === null) throw new UserError(`"${text}" is not a number. Write it like 12.5, -3 or 1e-4.`)
  if (Math.abs(floatOf(bits)) === Infinity && !infinity.test(text.trim()))
    throw new UserError(`${text.trim()} is too large for a 32-bit float, whose limit is 3.4028235e38.`)
  return bits
}

/** Reads what the user typed for a normal or a vertex. */
export function parseTypedVector(text: string): number[] {
  const trimmed = text.trim()
  const words = trimmed.split(/\s/.test(trimmed) ? /[,;]?\s+/ : /[,;]/)
  if (words.length !== 3) throw new UserError('Give three numbers, such as 0 1.5 -2.')
  return words.map(parseTypedFloat)
}

/** A short decimal that reads back as exactly these bits. A NaN keeps its sign and payload, as C writes them. */
export function floatText(bits: number): string {
  const value = floatOf(bits)
  if (Number.isFinite(value)) return float32Text(value)
  const mantissa = bits & mantissaMask
  const word = mantissa === 0 ? 'inf' : mantissa === quietNan ? 'nan' : `nan(0x${mantissa.toString(16)})`
  return bits < 0 ? `-${word}` : word
}
