import { formatOffset } from './display'
import { UserError } from './errors'
import { parseByteCount } from './range'

export interface Place {
  size: number
  cursor: number
}

const tokenPattern =
  /0x[\da-f_]+|\d[\d_]*(?:,\d{3})*(?:\.\d+)?(?:\s*%|\s*[kmgtp]i?b\b|[\da-z]*)|[a-z]\w*|\S/gi

/** Recursive descent over + - * / and brackets. Division rounds down. */
class Evaluator {
  private readonly tokens: string[]
  private position = 0

  constructor(
    text: string,
    private readonly place?: Place,
  ) {
    if (text.length > 256) throw new UserError('That expression is too long.')
    this.tokens = text.match(tokenPattern) ?? []
  }

  evaluate(): number {
    const value = this.sum()
    if (this.position < this.tokens.length)
      throw new UserError(`Expected + - * or / before "${this.tokens[this.position]}".`)
    return value
  }

  private take(...operators: string[]): string | undefined {
    return operators.includes(this.tokens[this.position]) ? this.tokens[this.position++] : undefined
  }

  private sum(): number {
    let value = this.product()
    for (let operator; (operator = this.take('+', '-'));) {
      value = exact(operator === '+' ? value + this.product() : value - this.product())
    }
    return value
  }

  private product(): number {
    let value = this.operand()
    for (let operator; (operator = this.take('*', '/'));) {
      const right = this.operand()
      if (operator === '/' && right === 0) throw new UserError('Cannot divide by zero.')
      value = exact(operator === '*' ? value * right : Math.floor(value / right))
    }
    return value
  }

  private operand(): number {
    if (this.take('+')) return this.operand()
    if (this.take('-')) return 0 - this.operand()
    if (this.take('(')) {
      const value = this.sum()
      if (!this.take(')')) throw new UserError('A closing bracket is missing.')
      return value
    }
    const token = this.tokens[this.position++]
    if (token === undefined) throw new UserError('A number is missing at the end.')
    return this.literal(token.replace(/[_,\s]/g, '').toLowerCase() || token)
  }

  private literal(token: string): number {
    if (this.place) {
      if (token === 'end' || token === 'size') return this.place.size
      if (token === 'cursor') return this.place.cursor
      if (/^[\d.]+%$/.test(token)) return exact(Math.floor((this.place.size * parseFloat(token)) / 100))
    }
    if (/^[\da-f]+h$/.test(token)) return parseByteCount(`0x${token.slice(0, -1)}`)
    // "10b" could be ten bytes or 0x10B, so bare hex is never guessed.
    if (/^[\da-f]+$/.test(token) && /[a-f]/.test(token))
      throw new UserError(`For hex, write 0x${token.toUpperCase()}.`)
    return parseByteCount(token)
  }
}

function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new UserError('That number is too large: the limit is 2^53 - 1.')
  return value
}

/** A whole number such as `0x100`, `4KiB` or `84+50*12`. With a place, also `50%`, `end` and `cursor`. */
export const evaluateNumber = (text: string, place?: Place): number => new Evaluator(text, place).evaluate()

/** An offset from 0 to the size. A leading + or - counts from the cursor. `base` is the number shown for offset 0. */
export function evaluateOffset(text: string, place: Place, base = 0): number {
  const relative = /^\s*[+-]/.test(text)
  const namesPlace = /%|end|size|cursor/i.test(text)
  const offset = evaluateNumber(text, place) + (relative ? place.cursor : namesPlace ? 0 : -base)
  if (offset < 0) {
    const advice = relative ? ` To count from the end, write end${text.trim()}.` : ''
    throw new UserError(`That is before the first byte.${advice}`)
  }
  if (offset > place.size)
    throw new UserError(`That is past the end, which is at ${formatOffset(base + place.size)}.`)
  return offset
}
