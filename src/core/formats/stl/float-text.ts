import { UserError } from '@shared/errors'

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

/** The bits of the float32 that a word spells, or null if it is no number. */
export function parseFloatBits(word: string): number | null {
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

const lowestPower = -50
const powersOfTen = Float64Array.from({ length: 110 }, (_, index) => Number(`1e${index + lowestPower}`))
/** Half the gap between neighbouring floats, less a margin for the rounding of our own arithmetic. */
const tolerances = Float64Array.from(
  { length: 255 },
  (_, biased) => 2 ** (Math.max(biased, 1) - 151) * 0.99999,
)

export const longestFloatText = 18

/** Writes a short decimal that reads back as exactly these bits, and gives the position after it. */
export function writeFloat(bits: number, target: Buffer, start: number): number {
  let at = start
  if (bits < 0) target[at++] = 0x2d
  const biased = (bits >>> 23) & 0xff
  const mantissa = bits & mantissaMask
  if (biased === 0xff) {
    const nan = mantissa === quietNan ? 'nan' : `nan(0x${mantissa.toString(16)})`
    return at + target.write(mantissa === 0 ? 'inf' : nan, at, 'latin1')
  }
  const value = Math.abs(floatOf(bits))
  if (value < 1e9 && Number.isInteger(value)) return writeDigits(value, 0, target, at)

  // Below a power of two the floats stand twice as close.
  const tolerance = tolerances[biased] / (mantissa === 0 ? 2 : 1)
  // This many decimals always suffice. Fewer are tried for as long as they do too.
  let decimals = Math.ceil((150 - Math.max(biased, 1)) * Math.log10(2)) + 1
  for (; ; decimals--) {
    const scale = powersOfTen[decimals - 1 - lowestPower]
    if (Math.abs(Math.round(value * scale) - value * scale) > tolerance * scale) break
  }
  const digits = Math.round(value * powersOfTen[decimals - lowestPower])
  if (value >= 1e-5 && value < 1e9) return writeDigits(digits, decimals, target, at)
  const fraction = String(digits).length - 1
  at = writeDigits(digits, fraction, target, at)
  return at + target.write(`e${fraction - decimals}`, at, 'latin1')
}

function writeDigits(digits: number, decimals: number, target: Buffer, start: number): number {
  let count = decimals + 1
  while (digits >= powersOfTen[count - lowestPower]) count++
  const end = start + count + (decimals > 0 ? 1 : 0)
  for (let at = end - 1, rest = digits; at >= start; at--) {
    if (decimals > 0 && at === end - 1 - decimals) {
      target[at] = 0x2e
      continue
    }
    const higher = Math.floor(rest / 10)
    target[at] = 0x30 + rest - higher * 10
    rest = higher
  }
  return end
}

const textBuffer = Buffer.alloc(longestFloatText)

export const floatText = (bits: number): string =>
  textBuffer.toString('latin1', 0, writeFloat(bits, textBuffer, 0))
