import { plural } from '@shared/display'
import { Fault, type Place } from '../language/document'
import { topOf, withRole, type Attribute, type Switch, type TypeSpec } from '../language/spec'
import type { Expression } from '../language/syntax'
import {
  any,
  anyStruct,
  bool,
  bytes,
  combine,
  describe,
  float,
  int,
  io,
  itemOf,
  primitiveNamed,
  str,
  type Names,
  type Type,
} from '../language/types'
import { truncate } from '../runtime/arithmetic'
import type { Encoding } from '../runtime/encodings'
import { Struct, type Evaluate, type Member, type Reading } from '../runtime/model'
import { bytesOf, itemAt } from '../runtime/sequences'
import {
  absent,
  integerOf,
  Misfit,
  narrow,
  numberOf,
  Span,
  textOf,
  unworkable,
  type Value,
} from '../runtime/values'
import { binary, comparison, joined, methodsOf, unary, type Compiled } from './operators'

/** What an expression may ask about the rest of its template. */
export interface Surroundings {
  names: Names
  memberOf(attribute: Attribute): Member
  typeOf(attribute: Attribute, place: Place): Type
  parentOf(type: TypeSpec): Type
  /** Undefined unless it is always the same. */
  bitsOf(what: Attribute | TypeSpec): number | undefined
  encoding(name: string): Encoding
}

export interface Scope {
  around: Surroundings
  self: TypeSpec
  /** What the expression is part of. */
  member?: Member
  hasIndex?: boolean
  /** The type of `_`. */
  item?: Type
  /** A query is compiled for one file, so it can look at a value whose type only the data tells. */
  query?: { look(evaluate: Evaluate): Value; sizeOf(list: Value, r: Reading): number }
}

type Of<Kind> = Extract<Expression, { kind: Kind }>

const constant = (type: Type, value: Value): Compiled => ({ type, evaluate: () => value, isConstant: true })
export const valueOf = ({ evaluate }: Compiled): Value => evaluate(null as never)

/** Works out at once what does not depend on the data. */
function folded(compiled: Compiled, operands: Compiled[], place: Place): Compiled {
  if (!operands.every(({ isConstant }) => isConstant)) return compiled
  try {
    return constant(compiled.type, valueOf(compiled))
  } catch (error) {
    throw error instanceof Misfit ? new Fault(place, error.message) : error
  }
}

export function compileAs(wanted: Type, what: string, expression: Expression, scope: Scope): Compiled {
  const compiled = compile(expression, scope)
  if (compiled.type.kind === wanted.kind) return compiled
  throw new Fault(
    expression.place,
    `${what} must be ${describe(wanted)}, but this is ${describe(compiled.type)}.`,
  )
}

/** An absent boolean counts as false. */
export function compileTest(what: string, expression: Expression, scope: Scope): Evaluate<boolean> {
  const { evaluate } = compileAs(bool, what, expression, scope)
  return (r) => evaluate(r) === true
}

export function compileSwitch<Outcome>(
  { on, cases }: Switch<Outcome>,
  scope: Scope,
): Evaluate<Outcome | undefined> {
  const { type, evaluate } = compile(on, scope)
  const otherwise = cases.find(({ when }) => !when)?.then
  const options = cases.flatMap(({ when, then }) => {
    if (!when) return []
    const key = compile(when, scope)
    return [{ key, then, equals: comparison('==', type, key.type, when.place) }]
  })
  if (['int', 'enum', 'bool'].includes(type.kind) && options.every(({ key }) => key.isConstant)) {
    const table = new Map(options.toReversed().map(({ key, then }) => [valueOf(key), then]))
    return (r) => table.get(evaluate(r)) ?? otherwise
  }
  return (r) => {
    const value = evaluate(r)
    return options.find(({ key, equals }) => equals(value, key.evaluate(r), r))?.then ?? otherwise
  }
}

function structOf(value: Value, spec?: TypeSpec): Struct {
  if (value instanceof Span) return unworkable('it looks into bytes that are not broken down')
  if (!(value instanceof Struct)) return absent()
  const found = value.layout.spec
  return !spec || found === spec ? value : unworkable(`it takes a ${found.name} for a ${spec.name}`)
}

function sizeIn(bits: number | undefined, unit: number, name: string, place: Place): Compiled {
  if (bits === undefined) throw new Fault(place, `${name} has no fixed size.`)
  return constant(int, Math.ceil(bits / unit))
}

function attributeNamed(name: string, spec: TypeSpec | undefined, place: Place): Attribute {
  const found = spec?.attributes.get(name)
  if (found) return found
  if (spec) throw new Fault(place, `${spec.name} has no field named "${name}".`)
  throw new Fault(
    place,
    `"${name}" cannot be looked up in a value that may be of several types. Name one with .as<type>.`,
  )
}

/** A member of the structure that `owner` gives. Under a cast its type is not needed, so it may depend on itself. */
function memberOf(
  owner: Evaluate<Struct>,
  spec: TypeSpec | undefined,
  { name, place }: Of<'name' | 'member'>,
  scope: Scope,
  isCast: boolean,
): Compiled {
  const { around } = scope
  if (name === '_io') return { type: io, evaluate: (r) => owner(r).io }
  if (name === '_parent')
    return { type: spec ? around.parentOf(spec) : anyStruct, evaluate: (r) => owner(r).parent }
  if (name === '_root')
    return { type: { kind: 'struct', spec: spec && topOf(spec) }, evaluate: (r) => owner(r).root }
  if (name === '_sizeof' && spec) return sizeIn(around.bitsOf(spec), 8, spec.name, place)
  const attribute = attributeNamed(name, spec, place)
  const type = isCast && attribute.role === 'value' ? any : around.typeOf(attribute, place)
  if (attribute.role === 'param') {
    const index = withRole(attribute.owner, 'param').indexOf(attribute)
    return { type, evaluate: (r) => owner(r).args[index] }
  }
  const member = around.memberOf(attribute)
  const { slot } = member
  if (!scope.query) member.isReferenced = true
  if (attribute.role === 'field') return { type, evaluate: (r) => owner(r).field(slot).result }
  return { type, evaluate: (r) => owner(r).instance(member, r).result }
}

function compileName(expression: Of<'name'>, scope: Scope, isCast: boolean): Compiled {
  const { name, place } = expression
  if (name === '_index') {
    if (!scope.hasIndex) throw new Fault(place, '_index has a meaning only within a repeat.')
    return { type: int, evaluate: (r) => r.index }
  }
  if (name !== '_') return memberOf((r) => r.self, scope.self, expression, scope, isCast)
  if (!scope.item) throw new Fault(place, '_ has a meaning only in "repeat-until" and "valid".')
  return { type: scope.item, evaluate: (r) => r.value }
}

/** A query needs no casts. */
function compileTarget(expression: Expression, scope: Scope): Compiled {
  const target = compile(expression, scope)
  const { type, evaluate } = target
  if (!scope.query || (type.kind !== 'any' && type.kind !== 'struct')) return target
  const value = scope.query.look(evaluate) ?? absent()
  if (value instanceof Struct)
    return { type: { kind: 'struct', spec: value.layout.spec }, evaluate: () => value }
  return {
    type: value instanceof Span ? bytes : typeof value === 'string' ? str : type,
    evaluate: () => value,
  }
}

function sizeOfField(target: Of<'name' | 'member'>, scope: Scope, place: Place): Compiled {
  const owner = target.kind === 'name' ? undefined : compileTarget(target.target, scope).type
  const spec = !owner ? scope.self : owner.kind === 'struct' ? owner.spec : undefined
  return sizeIn(scope.around.bitsOf(attributeNamed(target.name, spec, target.place)), 8, target.name, place)
}

const isFieldName = (expression: Expression): expression is Of<'name' | 'member'> =>
  (expression.kind === 'name' || expression.kind === 'member') && !/^(_.*|first|last)$/.test(expression.name)

function compileMember(expression: Of<'member'>, scope: Scope, isCast: boolean): Compiled {
  const { name, place, args = [] } = expression
  if (name === '_sizeof' && isFieldName(expression.target))
    return sizeOfField(expression.target, scope, place)
  const { type, evaluate } = compileTarget(expression.target, scope)
  if (type.kind === 'struct' || type.kind === 'any') {
    if (expression.args) throw new Fault(place, `"${name}" is not a method of ${describe(type)}.`)
    const spec = type.kind === 'struct' ? type.spec : undefined
    return memberOf((r) => structOf(evaluate(r), spec), spec, expression, scope, isCast)
  }
  if (name === 'to_s' && itemOf(type)?.kind === 'int') {
    const [only] = args
    if (args.length !== 1 || only.kind !== 'string')
      throw new Fault(place, 'to_s on bytes takes one argument: the name of an encoding, in quotes.')
    const { decode } = scope.around.encoding(only.value)
    return { type: str, evaluate: (r) => decode(bytesOf(evaluate(r), r)) }
  }
  const methods = methodsOf(type)
  if (!Object.hasOwn(methods, name))
    throw new Fault(
      place,
      `"${name}" does not apply to ${describe(type)}. These do: ${Object.keys(methods).join(', ')}.`,
    )
  const { call, arity = 0, defaults } = methods[name]
  if (args.length !== arity && !(defaults && args.length === 0))
    throw new Fault(place, `${name} takes ${plural(arity, 'argument')}, not ${args.length}.`)
  if (type.kind === 'io' && name !== 'size' && scope.member) scope.member.usesPosition = true
  const { query } = scope
  if (query && type.kind === 'array' && call === methods.size.call)
    return { type: int, evaluate: (r) => query.sizeOf(evaluate(r), r) }
  const operands = args.map((arg) => compileAs(int, `An argument of ${name}`, arg, scope).evaluate)
  const numbers: Evaluate<number[]> = (r) =>
    (args.length === 0 && defaults) || operands.map((operand) => numberOf(operand(r)))
  return { type: methods[name].type, evaluate: (r) => call(evaluate(r), r, numbers(r)) }
}

function converter(type: Type): (value: Value, r: Reading) => Value {
  if (type.kind === 'struct') return (value) => structOf(value, type.spec)
  if (type.kind === 'int') return truncate
  if (type.kind === 'float') return numberOf
  if (type.kind === 'str') return textOf
  if (type.kind === 'bool') return (value) => (typeof value === 'boolean' ? value : absent())
  if (type.kind === 'bytes') return (value, r) => (value instanceof Span ? value : bytesOf(value, r))
  return (value) => value
}

function compileCast({ target, type: name }: Of<'cast'>, scope: Scope): Compiled {
  const type = scope.around.names.type(scope.self, name)
  const { evaluate } = compile(target, scope, true)
  const convert = converter(type)
  return {
    type,
    evaluate(r) {
      const value = evaluate(r)
      return value === null ? null : convert(value, r)
    },
  }
}

function commonType(parts: Compiled[], what: string, place: Place): Type {
  return parts.reduce((common, { type }) => {
    const both = combine(common, type)
    if (both.kind !== 'any' || common.kind === 'any' || type.kind === 'any') return both
    throw new Fault(place, `${what} mixes ${describe(common)} with ${describe(type)}.`)
  }, parts[0]?.type ?? any)
}

function compileList({ items, place }: Of<'format' | 'list'>, scope: Scope): Compiled {
  const values = items.map((item) => (item.kind === 'integer' && item.value < 256 ? Number(item.value) : -1))
  if (items.length > 0 && !values.includes(-1)) return constant(bytes, Buffer.from(values))
  const parts = items.map((item) => compile(item, scope))
  const type: Type = { kind: 'array', item: commonType(parts, 'This array', place) }
  return folded({ type, evaluate: (r) => parts.map(({ evaluate }) => evaluate(r)) }, parts, place)
}

function compileText(expression: Expression, scope: Scope): Evaluate<string> {
  const { type, evaluate } = compile(expression, scope)
  if (type.kind === 'str') return (r) => textOf(evaluate(r))
  if (type.kind === 'int' || type.kind === 'float') return (r) => String(integerOf(evaluate(r)))
  if (type.kind === 'bool') return (r) => String(evaluate(r) === true)
  if (type.kind !== 'enum') throw new Fault(expression.place, `An f-string cannot show ${describe(type)}.`)
  return (r) => {
    const digits = String(integerOf(evaluate(r)))
    return type.spec.names[digits] ?? digits
  }
}

export function compile(expression: Expression, scope: Scope, isCast = false): Compiled {
  const { place } = expression
  const { names } = scope.around
  switch (expression.kind) {
    case 'integer':
      return folded({ type: int, evaluate: () => narrow(expression.value) }, [], place)
    case 'float':
      return constant(float, expression.value)
    case 'boolean':
      return constant(bool, expression.value)
    case 'string':
      return constant(str, expression.value)
    case 'list':
      return compileList(expression, scope)
    case 'format': {
      const parts = expression.items.map((item) => compileText(item, scope))
      return { type: str, evaluate: (r) => parts.reduce((text, part) => joined(text, part(r)), '') }
    }
    case 'label': {
      const spec = names.enum(scope.self, expression)
      const value = spec.values.get(expression.name)
      if (value === undefined)
        throw new Fault(place, `The enum ${spec.name} has no member "${expression.name}".`)
      return folded({ type: { kind: 'enum', spec }, evaluate: () => narrow(value) }, [], place)
    }
    case 'name':
      return compileName(expression, scope, isCast)
    case 'member':
      return compileMember(expression, scope, isCast)
    case 'cast':
      return compileCast(expression, scope)
    case 'index': {
      const list = compileTarget(expression.target, scope)
      const type = itemOf(list.type)
      if (!type)
        throw new Fault(place, `Only arrays and bytes have items, but this indexes ${describe(list.type)}.`)
      const index = compileAs(int, 'An index', expression.index, scope).evaluate
      return { type, evaluate: (r) => itemAt(list.evaluate(r), numberOf(index(r)), r) }
    }
    case 'sizeof':
    case 'bitsizeof': {
      const { path, isArray } = expression.type
      const primitive = primitiveNamed(path)
      const spec = primitive ? undefined : names.struct(scope.self, expression.type)
      const bits = isArray ? undefined : (primitive?.bits ?? (spec && scope.around.bitsOf(spec)))
      return sizeIn(bits, expression.kind === 'sizeof' ? 8 : 1, path.join('::'), place)
    }
    case 'unary': {
      const operand = compile(expression.operand, scope)
      return folded(unary(expression.operator, operand, place), [operand], place)
    }
    case 'binary': {
      const [left, right] = [compile(expression.left, scope), compile(expression.right, scope)]
      return folded(binary(expression.operator, left, right, place), [left, right], place)
    }
    case 'choice': {
      const test = compileTest('A condition', expression.test, scope)
      const [yes, no] = [compile(expression.yes, scope, isCast), compile(expression.no, scope, isCast)]
      const type = isCast ? any : commonType([yes, no], 'This choice', place)
      return { type, evaluate: (r) => (test(r) ? yes : no).evaluate(r) }
    }
  }
}
