import { integerOf, limits, narrow, numberOf, unworkable, type Integer, type Value } from './values'

type Operator = (a: Value, b: Value) => Integer

const { isSafeInteger } = Number
const { floor } = Math
const big = (value: Value): bigint => BigInt(integerOf(value))
const isSmall = (value: Value): value is number => typeof value === 'number' && (value | 0) === value
const isWord = (value: Value): value is number => typeof value === 'number' && value >>> 0 === value

function divisor(value: Value): bigint {
  return value === 0 ? unworkable('it divides by zero') : big(value)
}

function modulo(a: bigint, b: bigint): bigint {
  const rest = a % b
  return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest
}

/** A longer shift gives the same result, or one that is refused too. */
function distance(value: Value): number {
  const count = numberOf(value)
  return count < 0 ? unworkable('it shifts by less than zero') : Math.min(count, limits.integerBits + 1)
}

/** Exact at any width. Division rounds down, and a remainder has the sign of the divisor. Adding 0 turns -0 into 0. */
export const integerOperators: Record<string, Operator | undefined> = {
  '+': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafeInteger(a + b) ? a + b : narrow(big(a) + big(b)),
  '-': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafeInteger(a - b) ? a - b : narrow(big(a) - big(b)),
  '*': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafeInteger(a * b)
      ? a * b + 0
      : narrow(big(a) * big(b)),
  '/': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && b !== 0
      ? floor(a / b) + 0
      : narrow((big(a) - modulo(big(a), divisor(b))) / big(b)),
  '%': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && a >= 0 && b > 0
      ? a % b
      : narrow(modulo(big(a), divisor(b))),
  '&': (a, b) =>
    isSmall(a) && isSmall(b) ? a & b : isWord(a) && isWord(b) ? (a & b) >>> 0 : narrow(big(a) & big(b)),
  '|': (a, b) =>
    isSmall(a) && isSmall(b) ? a | b : isWord(a) && isWord(b) ? (a | b) >>> 0 : narrow(big(a) | big(b)),
  '^': (a, b) =>
    isSmall(a) && isSmall(b) ? a ^ b : isWord(a) && isWord(b) ? (a ^ b) >>> 0 : narrow(big(a) ^ big(b)),
  '<<'(a, b) {
    const count = distance(b)
    const shifted = typeof a === 'number' && count < 31 ? a * (1 << count) : NaN
    return isSafeInteger(shifted) ? shifted : narrow(big(a) << BigInt(count))
  },
  '>>'(a, b) {
    const count = distance(b)
    return typeof a === 'number' && count < 31 ? floor(a / (1 << count)) : narrow(big(a) >> BigInt(count))
  },
}

export const floatOperators: Record<string, ((a: number, b: number) => number) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a - b * floor(a / b),
}

export function truncate(value: Value): Integer {
  if (typeof value === 'bigint') return value
  const number = numberOf(value)
  return Number.isFinite(number) ? narrow(BigInt(Math.trunc(number))) : unworkable(`${number} is no integer`)
}

export function parseDigits(text: string, radix: number): Integer {
  if (radix < 2 || radix > 36) unworkable(`${radix} is no radix`)
  const refuse = (): never => unworkable(`"${text.slice(0, 40)}" is not a number in base ${radix}`)
  const [, sign, digits] = /^([-+]?)([\da-z]+)$/i.exec(text.trim()) ?? refuse()
  let value: Integer = 0
  for (const character of digits) {
    const digit = parseInt(character, radix)
    value = narrow(BigInt(value) * BigInt(radix) + BigInt(Number.isNaN(digit) ? refuse() : digit))
  }
  return sign === '-' ? narrow(-BigInt(value)) : value
}
