import { Fault, type Place } from '../language/document'
import { bool, describe, float, int, isNumber, itemOf, str, type Type } from '../language/types'
import { floatOperators, integerOperators, parseDigits, truncate } from '../runtime/arithmetic'
import { positionOf, Stream, type Evaluate, type Reading } from '../runtime/model'
import { bytesOf, extremeOf, itemAt, sizeOf } from '../runtime/sequences'
import { absent, checkSize, integerOf, numberOf, textOf, type Value } from '../runtime/values'

/** An expression, compiled. A constant one may be evaluated without a reading. */
export interface Compiled {
  type: Type
  evaluate: Evaluate
  isConstant?: boolean
}

export type Comparison = (a: Value, b: Value, r: Reading) => boolean
type Ordered = string | number | bigint

const orderings: Record<string, (a: Ordered, b: Ordered) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
}

const areBytes = (a: Type, b: Type): boolean =>
  (a.kind === 'bytes' || b.kind === 'bytes') && itemOf(a)?.kind === 'int' && itemOf(b)?.kind === 'int'

/** An absent value equals no other. */
function equality(a: Type, b: Type): Comparison | undefined {
  const orAbsent =
    (equals: Comparison): Comparison =>
    (x, y, r) =>
      x === y || (x !== null && y !== null && equals(x, y, r))
  if (areBytes(a, b))
    return orAbsent((x, y, r) => sizeOf(x, r) === sizeOf(y, r) && bytesOf(x, r).equals(bytesOf(y, r)))
  if (isNumber(a) && isNumber(b) && (a.kind === 'float' || b.kind === 'float'))
    return orAbsent((x, y) => numberOf(x) === numberOf(y))
  if (a.kind !== b.kind) return undefined
  if (a.kind === 'str') return orAbsent((x, y) => textOf(x) === textOf(y))
  const isSimple =
    a.kind === 'enum' && b.kind === 'enum' ? a.spec === b.spec : a.kind === 'int' || a.kind === 'bool'
  return isSimple ? (x, y) => x === y : undefined
}

export function comparison(operator: string, a: Type, b: Type, place: Place): Comparison {
  const equals = equality(a, b)
  if (!equals) {
    const advice = (a.kind === 'enum' && b.kind === 'int') || (a.kind === 'int' && b.kind === 'enum')
    throw new Fault(
      place,
      `This compares ${describe(a)} with ${describe(b)}.${advice ? ' Use .to_i on the enum.' : ''}`,
    )
  }
  if (operator === '==') return equals
  if (operator === '!=') return (x, y, r) => !equals(x, y, r)
  const holds = orderings[operator]
  if (isNumber(a)) return (x, y) => holds(integerOf(x), integerOf(y))
  if (a.kind === 'str') return (x, y) => holds(textOf(x), textOf(y))
  if (areBytes(a, b)) return (x, y, r) => holds(bytesOf(x, r).compare(bytesOf(y, r)), 0)
  throw new Fault(
    place,
    `"${operator}" does not apply to ${describe(a)}, which has no order. Use .to_i on it.`,
  )
}

export function joined(a: string, b: string): string {
  checkSize(a.length + b.length)
  return a + b
}

export function binary(operator: string, left: Compiled, right: Compiled, place: Place): Compiled {
  const [a, b] = [left.evaluate, right.evaluate]
  const both = (kind: Type['kind']): boolean => left.type.kind === kind && right.type.kind === kind
  if (operator in orderings || operator.endsWith('=')) {
    const holds = comparison(operator, left.type, right.type, place)
    return { type: bool, evaluate: (r) => holds(a(r), b(r), r) }
  }
  if (both('bool') && operator === 'and')
    return { type: bool, evaluate: (r) => a(r) === true && b(r) === true }
  if (both('bool') && operator === 'or')
    return { type: bool, evaluate: (r) => a(r) === true || b(r) === true }
  if (both('str') && operator === '+')
    return { type: str, evaluate: (r) => joined(textOf(a(r)), textOf(b(r))) }
  const [exact, rounded] = [integerOperators[operator], floatOperators[operator]]
  // Templates in the wild rely on an absent integer having no bits set, as in Kaitai's JavaScript.
  if (both('int') && exact && !rounded) return { type: int, evaluate: (r) => exact(a(r) ?? 0, b(r) ?? 0) }
  if (both('int') && exact) return { type: int, evaluate: (r) => exact(a(r), b(r)) }
  if (isNumber(left.type) && isNumber(right.type) && rounded)
    return { type: float, evaluate: (r) => rounded(numberOf(a(r)), numberOf(b(r))) }
  throw new Fault(
    place,
    `"${operator}" does not apply to ${describe(left.type)} and ${describe(right.type)}.`,
  )
}

export function unary(operator: string, { type, evaluate }: Compiled, place: Place): Compiled {
  const subtract = integerOperators['-']!
  if (operator === 'not' && type.kind === 'bool') return { type, evaluate: (r) => evaluate(r) !== true }
  if (operator === '+' && isNumber(type)) return { type, evaluate }
  if (operator === '-' && type.kind === 'float') return { type, evaluate: (r) => -numberOf(evaluate(r)) }
  if (operator === '-' && type.kind === 'int') return { type, evaluate: (r) => subtract(0, evaluate(r)) }
  if (operator === '~' && type.kind === 'int') return { type, evaluate: (r) => subtract(-1, evaluate(r)) }
  throw new Fault(place, `"${operator}" does not apply to ${describe(type)}.`)
}

/** All arguments are integers. Those with `defaults` may be left out. */
export interface Method {
  type: Type
  call(target: Value, r: Reading, args: number[]): Value
  arity?: number
  defaults?: number[]
}

const streamOf = (value: Value): Stream => (value instanceof Stream ? value : absent())
const charactersOf = (value: Value): string[] => [...textOf(value)]

const methods: Partial<Record<Type['kind'], Record<string, Method>>> = {
  int: { to_s: { type: str, call: (value) => String(integerOf(value)) } },
  float: {
    to_i: { type: int, call: truncate },
    to_s: { type: str, call: (value) => String(numberOf(value)) },
  },
  bool: { to_i: { type: int, call: (value) => (typeof value === 'boolean' ? Number(value) : absent()) } },
  enum: { to_i: { type: int, call: integerOf } },
  str: {
    length: { type: int, call: (value) => charactersOf(value).length },
    reverse: { type: str, call: (value) => charactersOf(value).reverse().join('') },
    substring: {
      type: str,
      arity: 2,
      call: (value, _, [from, to]) => charactersOf(value).slice(Math.max(0, from), Math.max(0, to)).join(''),
    },
    to_i: {
      type: int,
      arity: 1,
      defaults: [10],
      call: (value, _, [radix]) => parseDigits(textOf(value), radix),
    },
  },
  io: {
    size: { type: int, call: (value) => streamOf(value).end - streamOf(value).start },
    pos: { type: int, call: (value, r) => Math.ceil(positionOf(streamOf(value), r)) - streamOf(value).start },
    eof: { type: bool, call: (value, r) => positionOf(streamOf(value), r) >= streamOf(value).end },
  },
}

export function methodsOf(type: Type): Record<string, Method> {
  const item = itemOf(type)
  if (!item) return methods[type.kind] ?? {}
  const isText = item.kind === 'str'
  return {
    size: { type: int, call: sizeOf },
    length: { type: int, call: sizeOf },
    first: { type: item, call: (list, r) => itemAt(list, 0, r) },
    last: { type: item, call: (list, r) => itemAt(list, Math.max(0, sizeOf(list, r) - 1), r) },
    ...((isText || isNumber(item)) && {
      min: { type: item, call: (list, r) => extremeOf(list, r, isText, false) },
      max: { type: item, call: (list, r) => extremeOf(list, r, isText, true) },
    }),
  }
}
