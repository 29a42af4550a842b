import { UserError } from './errors'
import { parseWideCount } from './range'

export interface Place {
  size: number
  cursor: number
}

const tokenPattern =
  /0x[\da-f_]+|\d[\d_]*(?:,\d{3})*(?:\.\d+)?(?:\s*%|\s*[kmgtp]i?b\b|[\da-z]*)|[a-z]\w*|\S/gi

/** No number of an expression may be further from zero than this. */
interface Limit {
  value: bigint
  name: string
}

const offsetLimit: Limit = { value: 2n ** 53n - 1n, name: '2^53 - 1' }
const addressLimit: Limit = { value: 2n ** 64n, name: '2^64' }

function divideDown(dividend: bigint, divisor: bigint): bigint {
  if (divisor === 0n) throw new UserError('Cannot divide by zero.')
  const isRoundedUp = dividend % divisor !== 0n && dividend < 0n !== divisor < 0n
  return dividend / divisor - (isRoundedUp ? 1n : 0n)
}

/** Recursive descent over + - * / and brackets. Division rounds down. */
class Evaluator {
  private readonly tokens: string[]
  private position = 0

  constructor(
    text: string,
    private readonly limit: Limit,
    private readonly place?: Place,
  ) {
    if (text.length > 256) throw new UserError('That expression is too long.')
    this.tokens = text.match(tokenPattern) ?? []
  }

  evaluate(): bigint {
    const value = this.sum()
    if (this.position < this.tokens.length)
      throw new UserError(`Expected + - * or / before "${this.tokens[this.position]}".`)
    return value
  }

  private take(...operators: string[]): string | undefined {
    return operators.includes(this.tokens[this.position]) ? this.tokens[this.position++] : undefined
  }

  private sum(): bigint {
    let value = this.product()
    for (let operator; (operator = this.take('+', '-'));) {
      value = this.limited(operator === '+' ? value + this.product() : value - this.product())
    }
    return value
  }

  private product(): bigint {
    let value = this.operand()
    for (let operator; (operator = this.take('*', '/'));) {
      const right = this.operand()
      value = this.limited(operator === '*' ? value * right : divideDown(value, right))
    }
    return value
  }

  private operand(): bigint {
    if (this.take('+')) return this.operand()
    if (this.take('-')) return -this.operand()
    if (this.take('(')) {
      const value = this.sum()
      if (!this.take(')')) throw new UserError('A closing bracket is missing.')
      return value
    }
    const token = this.tokens[this.position++]
    if (token === undefined) throw new UserError('A number is missing at the end.')
    return this.limited(this.literal(token.replace(/[_,\s]/g, '').toLowerCase() || token))
  }

  private literal(token: string): bigint {
    if (this.place) {
      if (token === 'end' || token === 'size') return BigInt(this.place.size)
      if (token === 'cursor') return BigInt(this.place.cursor)
      if (/^[\d.]+%$/.test(token)) return BigInt(Math.floor((this.place.size * parseFloat(token)) / 100))
    }
    if (/^[\da-f]+h$/.test(token)) return parseWideCount(`0x${token.slice(0, -1)}`)
    // "10b" could be ten bytes or 0x10B, so bare hex is never guessed.
    if (/^[\da-f]+$/.test(token) && /[a-f]/.test(token))
      throw new UserError(`For hex, write 0x${token.toUpperCase()}.`)
    return parseWideCount(token)
  }

  private limited(value: bigint): bigint {
    if (value > this.limit.value || -value > this.limit.value)
      throw new UserError(`That number is too large: the limit is ${this.limit.name}.`)
    return value
  }
}

/** A whole number such as `0x100`, `4KiB` or `84+50*12`. With a place, also `50%`, `end` and `cursor`. */
export const evaluateNumber = (text: string, place?: Place): number =>
  Number(new Evaluator(text, offsetLimit, place).evaluate())

/** The same, exact to 64 bits. */
export const evaluateWide = (text: string, place: Place): bigint =>
  new Evaluator(text, addressLimit, place).evaluate()
