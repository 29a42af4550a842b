import { Fault, type Place, type Scalar } from './document'

/** Such as `a::b` or `u2[]`. */
export interface TypeName {
  path: string[]
  isArray: boolean
  place: Place
}

export type Expression = { place: Place } & (
  | { kind: 'integer'; value: bigint }
  | { kind: 'float'; value: number }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'string'; value: string }
  | { kind: 'format' | 'list'; items: Expression[] }
  | { kind: 'name'; name: string }
  | { kind: 'label'; path: string[]; name: string }
  | { kind: 'member'; target: Expression; name: string; args?: Expression[] }
  | { kind: 'index'; target: Expression; index: Expression }
  | { kind: 'cast'; target: Expression; type: TypeName }
  | { kind: 'sizeof' | 'bitsizeof'; type: TypeName }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'choice'; test: Expression; yes: Expression; no: Expression }
)

/** A type or a process, with its arguments. */
export interface Call {
  path: string[]
  args: Expression[]
  place: Place
}

const depthLimit = 100
/** From the loosest to the tightest. Null stands for `not`. */
const levels = [
  /or\b/y,
  /and\b/y,
  null,
  /[=!<>]=|<(?!<)|>(?!>)/y,
  /\|(?!\|)/y,
  /\^/y,
  /&(?!&)/y,
  /<<|>>/y,
  /[-+]/y,
  /[*/%]/y,
]
const word = /[a-z_]\w*/iy
const float = /(\d[\d_]*)?\.\d+(e[-+]?\d+)?|\d[\d_]*(\.?e[-+]?\d+|\.(?!\s*[a-z_]))/iy
const integer = /0x_*[\da-f][\da-f_]*|0b_*[01][01_]*|0o_*[0-7][0-7_]*|\d[\d_]*/iy
const escapes = new Map(
  Object.entries({ a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', e: '\x1b' }),
)
const advice = new Map(Object.entries({ '&&': 'and', '||': 'or', '!': 'not', '=': '==' }))

class Reader {
  private at = 0
  private depth = 0
  private readonly text: string

  constructor(private readonly scalar: Scalar) {
    this.text = scalar.text
  }

  whole<Result>(result: Result): Result {
    this.skipSpace()
    return this.at < this.text.length ? this.expected('an operator or the end') : result
  }

  expression(): Expression {
    return this.nested(() => {
      const test = this.binary(0)
      if (!this.take('?')) return test
      const yes = this.expression()
      this.need(':')
      return { kind: 'choice', test, yes, no: this.expression(), place: test.place }
    })
  }

  /** The name of a process may have dots. */
  call(separator: '::' | '.'): Call {
    const place = this.place()
    return { place, path: this.path(separator), args: this.take('(') ? this.items(')') : [] }
  }

  typeName(): TypeName {
    const place = this.place()
    const path = this.path('::')
    const isArray = this.take('[')
    if (isArray) this.need(']')
    return { path, isArray, place }
  }

  private nested(read: () => Expression): Expression {
    if (++this.depth > depthLimit)
      throw new Fault(this.place(), `This is nested more than ${depthLimit} levels deep.`)
    const expression = read()
    this.depth--
    return expression
  }

  private binary(level: number): Expression {
    const pattern = levels[level]
    if (pattern === undefined) return this.unary()
    if (pattern === null) {
      const place = this.place()
      if (!this.match(/not\b/y)) return this.binary(level + 1)
      return { kind: 'unary', operator: 'not', operand: this.nested(() => this.binary(level)), place }
    }
    for (let left = this.binary(level + 1); ;) {
      const operator = this.match(pattern)
      if (!operator) return left
      const place = this.place(this.at - operator.length)
      left = { kind: 'binary', operator, left, right: this.binary(level + 1), place }
    }
  }

  private unary(): Expression {
    const place = this.place()
    const operator = this.match(/[-+~]/y)
    if (operator) return { kind: 'unary', operator, operand: this.nested(() => this.unary()), place }
    for (let target = this.atom(place); ;) {
      if (this.take('[')) {
        const index = this.expression()
        target = { kind: 'index', target, index, place: index.place }
        this.need(']')
      } else if (this.take('.')) {
        const place = this.place()
        const name = this.match(word) ?? this.expected('a name')
        if (name === 'as' && this.take('<')) target = { kind: 'cast', target, type: this.bracketed(), place }
        else
          target = { kind: 'member', target, name, args: this.take('(') ? this.items(')') : undefined, place }
      } else return target
    }
  }

  private atom(place: Place): Expression {
    if (this.take('(')) {
      const inner = this.expression()
      this.need(')')
      return inner
    }
    if (this.take('[')) return { kind: 'list', items: this.items(']'), place }
    if (this.take('f"')) return { kind: 'format', items: this.formatParts(place), place }
    let value: string | undefined
    for (let quote; (quote = this.match(/["']/y)); this.at++) value = (value ?? '') + this.characters(quote)
    if (value !== undefined) return { kind: 'string', value, place }
    const fraction = this.match(float)
    if (fraction) return { kind: 'float', value: Number(fraction.replaceAll('_', '')), place }
    const digits = this.match(integer)
    if (digits) return { kind: 'integer', value: BigInt(digits.replaceAll('_', '')), place }
    const path = this.path('::', 'a value')
    const name = path.pop()!
    if (path.length > 0) return { kind: 'label', path, name, place }
    if (name === 'true' || name === 'false') return { kind: 'boolean', value: name === 'true', place }
    if ((name === 'sizeof' || name === 'bitsizeof') && this.take('<'))
      return { kind: name, type: this.bracketed(), place }
    return { kind: 'name', name, place }
  }

  private formatParts(place: Place): Expression[] {
    for (const parts: Expression[] = []; ; this.need('}')) {
      parts.push({ kind: 'string', value: this.characters('"{'), place })
      if (this.text[this.at++] === '"') return parts
      parts.push(this.expression())
    }
  }

  /** Reads up to one of `ends`. Within single quotes, a backslash is only a backslash. */
  private characters(ends: string): string {
    for (let value = ''; ;) {
      const character = this.text[this.at]
      if (character === undefined) return this.expected(`a closing ${ends[0]}`)
      if (ends.includes(character)) return value
      this.at++
      value += character === '\\' && ends !== "'" ? this.escape() : character
    }
  }

  private escape(): string {
    const [code] =
      /^(?:[0-7]{1,3}|u[\da-fA-F]{4}|[abtnvfre"'\\])/.exec(this.text.slice(this.at, this.at + 5)) ?? []
    if (!code)
      throw new Fault(this.place(this.at - 1), `\\${this.text[this.at] ?? ''} is not a known escape.`)
    this.at += code.length
    if (code[0] === 'u') return String.fromCharCode(parseInt(code.slice(1), 16))
    return /\d/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (escapes.get(code) ?? code)
  }

  private bracketed(): TypeName {
    const type = this.typeName()
    this.need('>')
    return type
  }

  private path(separator: string, what = 'a name'): string[] {
    const path = [this.match(word) ?? this.expected(what)]
    while (this.take(separator)) path.push(this.match(word) ?? this.expected('a name'))
    return path
  }

  /** Only a list may end with a comma. */
  private items(end: ')' | ']'): Expression[] {
    const items: Expression[] = []
    if (this.take(end)) return items
    do {
      if (end === ']' && items.length > 0 && this.take(end)) return items
      items.push(this.expression())
    } while (this.take(','))
    this.need(end)
    return items
  }

  private skipSpace(): void {
    while (this.text[this.at] <= ' ' || this.text.startsWith('\\\n', this.at)) this.at++
  }

  private take(token: string): boolean {
    this.skipSpace()
    const isThere = this.text.startsWith(token, this.at)
    if (isThere) this.at += token.length
    return isThere
  }

  private need(token: string): void {
    if (!this.take(token)) this.expected(`"${token}"`)
  }

  private match(pattern: RegExp): string | undefined {
    this.skipSpace()
    pattern.lastIndex = this.at
    const found = pattern.exec(this.text)?.[0]
    if (found) this.at += found.length
    return found
  }

  private place(at?: number): Place {
    if (at === undefined) this.skipSpace()
    return { origin: this.scalar.origin, at: this.scalar.at, after: this.text.slice(0, at ?? this.at) }
  }

  private expected(what: string): never {
    const place = this.place()
    const found = this.match(/&&|\|\||\w+|./suy)
    const better = found && advice.get(found)
    if (better) throw new Fault(place, `Write "${better}" in place of "${found}".`)
    throw new Fault(place, `Expected ${what}, but ${found ? `found "${found}"` : 'the expression ends'}.`)
  }
}

function parser<Result>(read: (reader: Reader) => Result): (scalar: Scalar) => Result {
  return (scalar) => {
    const reader = new Reader(scalar)
    return reader.whole(read(reader))
  }
}

export const parseType = parser((reader) => reader.call('::'))
export const parseProcess = parser((reader) => reader.call('.'))
export const parseTypeName = parser((reader) => reader.typeName())

export function parseExpression(place: Scalar): Expression {
  const { value } = place
  if (typeof value === 'bigint') return { kind: 'integer', value, place }
  if (typeof value === 'boolean') return { kind: 'boolean', value, place }
  return parser((reader) => reader.expression())(place)
}
