import { plural } from '@shared/display'
import { Fault } from '../language/document'
import { callsOf, topOf, withRole, type Attribute, type TypeSpec } from '../language/spec'
import type { Call } from '../language/syntax'
import {
  anyStruct,
  describe,
  fits,
  int,
  io,
  itemOf,
  primitiveNamed,
  type Primitive,
  type Type,
} from '../language/types'
import {
  positionOf,
  Stream,
  Struct,
  type Evaluate,
  type Layout,
  type Member,
  type Reading,
  type Shape,
  type Trim,
} from '../runtime/model'
import { inflated, numberReader, rotatedLeft, terminatedReader, trimmedLength, xored } from '../runtime/reads'
import { Repeat } from '../runtime/repeat'
import { bytesOf } from '../runtime/sequences'
import { absent, integerOf, LongText, Misfit, numberOf, Span, type Value } from '../runtime/values'
import { compile, compileAs, compileSwitch, compileTest, type Scope, type Surroundings } from './expressions'
import { compileRules } from './rules'

export interface Compiler extends Surroundings {
  layoutOf(type: TypeSpec): Layout
  /** The size of one item, if it is always the same and no item can end the list. */
  regularBitsOf(attribute: Attribute): number | undefined
}

type Setting = Scope & { around: Compiler; member: Member }

const longText = 64 * 1024
const widestBitField = 64
const plainBytes: Shape = { kind: 'bytes' }

export const isText = ({ path }: Call): boolean => path.length === 1 && /^strz?$/.test(path[0])
const isCustom = ({ path }: Call): boolean => !/^(xor|rol|ror|zlib)$/.test(path.join('.'))

function expectArguments({ path, args, place }: Call, count: number): void {
  if (args.length !== count)
    throw new Fault(
      place,
      `${path.join('::')} takes ${plural(count, 'argument')}, but is given ${args.length}.`,
    )
}

function compileProcess(process: Call, scope: Scope): (span: Span, r: Reading) => Span {
  const [name] = process.path
  expectArguments(process, name === 'zlib' ? 0 : 1)
  if (name === 'zlib') return inflated
  const [argument] = process.args
  if (name !== 'xor') {
    const amount = compileAs(int, 'A rotation', argument, scope).evaluate
    return (span, r) => rotatedLeft(span, numberOf(amount(r)) * (name === 'rol' ? 1 : -1), r)
  }
  const { type, evaluate } = compile(argument, scope)
  if (type.kind === 'int') return (span, r) => xored(span, bytesOf([evaluate(r)], r), r)
  if (itemOf(type)?.kind === 'int') return (span, r) => xored(span, bytesOf(evaluate(r), r), r)
  throw new Fault(argument.place, `An XOR key must be an integer or bytes, but this is ${describe(type)}.`)
}

function compileSize({ size, contents }: Attribute, scope: Scope): Evaluate<number | bigint> | undefined {
  if (contents) return () => contents.length
  if (size === 'eos') return (r) => Math.max(0, r.io!.end - Math.ceil(r.position))
  const evaluate = size && compileAs(int, '"size"', size, scope).evaluate
  if (!evaluate) return undefined
  return (r) => {
    const count = integerOf(evaluate(r) ?? 0)
    if (count < 0) throw new Misfit('expression', `would have a size of ${count}`)
    return count
  }
}

/** Reads the bytes that a value is made of. Undefined if nothing says where they end. */
function compileSpan(attribute: Attribute, trim: Trim, scope: Scope): Evaluate<Span> | undefined {
  const { process, consume = true, eosError = true } = attribute
  const size = compileSize(attribute, scope)
  const whole: Evaluate<Span> | undefined =
    size &&
    ((r) => {
      const offset = r.take(size(r))
      return new Span(r.io!.space, offset, r.position - offset)
    })
  let read = whole ?? (trim.terminator && terminatedReader(trim.terminator, trim.include, consume, eosError))
  if (whole && (trim.terminator || trim.padding !== undefined))
    read = (r) => {
      const span = whole(r)
      return new Span(span.space, span.offset, trimmedLength(span, trim, r))
    }
  if (!read || !process || isCustom(process)) return read
  const [raw, convert] = [read, compileProcess(process, scope)]
  return (r) => convert(raw(r), r)
}

const trimOf = ({ terminator, include = false, padding }: Attribute): Trim => ({
  terminator,
  include,
  padding,
})

function needSpan(attribute: Attribute, trim: Trim, scope: Scope): Evaluate<Span> {
  const read = compileSpan(attribute, trim, scope)
  if (read) return read
  const what = attribute.type ? '' : '"type", '
  throw new Fault(attribute.place, `${attribute.id} needs a ${what}"size", "size-eos" or "terminator".`)
}

const shaped =
  (shape: Shape, read: Evaluate): Evaluate =>
  (r) => {
    r.shape = shape
    return read(r)
  }

function compileBytes(attribute: Attribute, scope: Setting, note?: string): Evaluate {
  const { process } = attribute
  if (process && isCustom(process)) note = `the process ${process.path.join('.')} is not known`
  return shaped(note ? { kind: 'bytes', note } : plainBytes, needSpan(attribute, trimOf(attribute), scope))
}

function compileNumber(named: Primitive, call: Call, attribute: Attribute): Evaluate {
  const { endian, bitEndian = false } = attribute.owner
  const name = call.path[0]
  if (named.bits > widestBitField)
    throw new Fault(call.place, `A bit field may have at most ${widestBitField} bits.`)
  if (attribute.type === call && (attribute.size || attribute.process))
    throw new Fault(call.place, `A ${name} cannot have a "${attribute.size ? 'size' : 'process'}".`)
  const order = named.little ?? (named.kind === 'b' ? bitEndian : named.bits === 8 ? false : endian)
  if (order === undefined)
    throw new Fault(
      call.place,
      `${name} needs a byte order: write ${name}le or ${name}be, or set "endian" in "meta".`,
    )
  const primitive = { ...named, little: order === 'calculated' ? undefined : order }
  return shaped(primitive, numberReader(primitive, named.bits === 1 && !attribute.enum))
}

function compileString(call: Call, attribute: Attribute, scope: Setting): Evaluate {
  const name = attribute.encoding ?? attribute.owner.encoding
  if (name === undefined) throw new Fault(call.place, 'A string needs an "encoding", here or in "meta".')
  const encoding = scope.around.encoding(name)
  const trim = trimOf(attribute)
  if (call.path[0] === 'strz') trim.terminator ??= Buffer.alloc(encoding.unit)
  const read = needSpan(attribute, trim, scope)
  return shaped({ kind: 'text', encoding, trim }, (r) => {
    const span = read(r)
    return span.length > longText ? new LongText(span, encoding.decode) : encoding.decode(span.read())
  })
}

function compileArguments(call: Call, spec: TypeSpec, scope: Scope): Evaluate<Value[]> {
  const params = withRole(spec, 'param')
  expectArguments(call, params.length)
  const args = call.args.map((arg, index) => {
    const { type, evaluate } = compile(arg, scope)
    const wanted = scope.around.typeOf(params[index], arg.place)
    if (fits(type, wanted)) return evaluate
    throw new Fault(
      arg.place,
      `${params[index].id} must be ${describe(wanted)}, but this is ${describe(type)}.`,
    )
  })
  const none: Value[] = []
  return args.length === 0 ? () => none : (r) => args.map((arg) => arg(r))
}

function compileParent({ parent }: Attribute, isForeign: boolean, scope: Scope): Evaluate<Struct | null> {
  if (!parent) return isForeign ? () => null : (r) => r.self
  if (parent.kind === 'boolean' && !parent.value) return () => null
  return compileAs(anyStruct, '"parent"', parent, scope).evaluate as Evaluate<Struct | null>
}

function compileStruct(call: Call, spec: TypeSpec, attribute: Attribute, scope: Setting): Evaluate {
  const layout = scope.around.layoutOf(spec)
  const args = compileArguments(call, spec, scope)
  // A type from another file knows nothing of this one.
  const isForeign = topOf(spec) !== topOf(attribute.owner)
  const parent = compileParent(attribute, isForeign, scope)
  const make = (r: Reading, stream: Stream, start: number): Struct => {
    const { run, root } = r.self
    run.step(stream.space, start)
    const struct = new Struct(run, layout, stream, start, r, parent(r), args(r))
    struct.root = !isForeign ? root : spec.outer ? null : struct
    if (stream !== r.io) stream.owner = struct
    return struct
  }
  const trim = trimOf(attribute)
  const size = compileSize(attribute, scope)
  if (size && !attribute.process && !trim.terminator && trim.padding === undefined)
    return (r) => {
      const { space, limit } = r.io!
      const count = size(r)
      const start = Math.ceil(r.position)
      const end = start + Number(count)
      if (end > limit && start < limit) r.value = make(r, new Stream(space, start, end, limit), start)
      r.take(count)
      return make(r, new Stream(space, start, end, end), start)
    }
  const read = (attribute.process ? needSpan : compileSpan)(attribute, trim, scope)
  if (read)
    return (r) => {
      const { space, offset, length } = read(r)
      return make(r, new Stream(space, offset, offset + length, offset + length), offset)
    }
  return (r) => {
    const struct = make(r, r.io!, r.position)
    r.isOpen = true
    return struct
  }
}

function compileCall(call: Call, attribute: Attribute, scope: Setting): Evaluate {
  const primitive = primitiveNamed(call.path)
  if (primitive || isText(call)) expectArguments(call, 0)
  if (primitive) return compileNumber(primitive, call, attribute)
  const spec = isText(call) ? undefined : scope.around.names.struct(attribute.owner, call)
  if (attribute.process && isCustom(attribute.process)) return compileBytes(attribute, scope)
  if (isText(call)) return compileString(call, attribute, scope)
  if (spec) return compileStruct(call, spec, attribute, scope)
  const note = `the type ${call.path.join('::')} is opaque`
  if (attribute.size || attribute.terminator) return compileBytes(attribute, scope, note)
  return compileBytes({ ...attribute, size: 'eos' }, scope, `${note}, so it is taken to fill its stream`)
}

/** Reads one value, or one item of a repeat. */
function compileItem(attribute: Attribute, itemType: Type, scope: Setting): Evaluate {
  const { type } = attribute
  let read: Evaluate
  if (!type) read = compileBytes(attribute, scope)
  else if ('cases' in type) {
    const cases = type.cases.map(({ when, then }) => ({ when, then: compileCall(then, attribute, scope) }))
    const choose = compileSwitch({ on: type.on, cases }, scope)
    const otherwise: Evaluate = attribute.size ? compileBytes(attribute, scope) : () => null
    read = (r) => (choose(r) ?? otherwise)(r)
  } else read = compileCall(type, attribute, scope)

  const validate = (scope.member.validate = compileRules(attribute, itemType, scope))
  if (!validate) return read
  return (r) => {
    r.value = read(r)
    r.finish()
    if (r.value !== null) validate(r)
    return r.value
  }
}

function compileRepeat(attribute: Attribute, itemType: Type, scope: Setting): Evaluate {
  const repeat = attribute.repeat!
  const inner = { ...scope, hasIndex: true }
  const read = compileItem(attribute, itemType, inner)
  const until =
    repeat.kind === 'until'
      ? compileTest('"repeat-until"', repeat.expression, { ...inner, item: itemType })
      : undefined
  const count =
    repeat.kind === 'expr' ? compileAs(int, '"repeat-expr"', repeat.expression, scope).evaluate : undefined
  const how = {
    readItem(r: Reading): Value {
      r.self.run.step(r.io!.space, r.position)
      return read(r)
    },
    until,
    itemBits: until ? undefined : scope.around.regularBitsOf(attribute),
    isBitField: callsOf(attribute).some(({ path }) => primitiveNamed(path)?.kind === 'b'),
  }
  return (r) => {
    const list = new Repeat(r, how, count && Math.max(0, numberOf(count(r) ?? 0)))
    r.isOpen = true
    return list
  }
}

function compilePointer(attribute: Attribute, read: Evaluate, scope: Setting): Evaluate {
  const stream = attribute.io && compileAs(io, '"io"', attribute.io, scope).evaluate
  const pos = attribute.pos && compileAs(int, '"pos"', attribute.pos, scope).evaluate
  // Types that only work things out from their parameters are common here, and need no place.
  const needsPlace = !pos && scope.around.bitsOf({ ...attribute, repeat: undefined, if: undefined }) !== 0
  if (needsPlace) scope.member.usesPosition = true
  return (r) => {
    const target = stream ? stream(r) : r.self.io
    if (!(target instanceof Stream)) return absent()
    const offset = pos && integerOf(pos(r))
    if (offset !== undefined && offset < 0)
      throw new Misfit('expression', `would start at ${offset}, before its stream does`)
    r.self.run.jump()
    if (offset !== undefined) r.position = target.start + Number(offset)
    else if (needsPlace) r.position = positionOf(target, r)
    else if (stream) r.position = target.start
    r.start = r.position
    r.io = target
    return read(r)
  }
}

/** How a field or an instance is read. `value` is given for one that is worked out. */
export function compileMember(member: Member, around: Compiler, value?: Evaluate): Evaluate {
  const { spec: attribute, type } = member
  const scope = { around, member, self: attribute.owner }
  let read =
    value ??
    (attribute.repeat ? compileRepeat(attribute, itemOf(type)!, scope) : compileItem(attribute, type, scope))
  if (attribute.role === 'pointer') read = compilePointer(attribute, read, scope)
  if (attribute.if) {
    const [isThere, present] = [compileTest('"if"', attribute.if, scope), read]
    read = (r) => (isThere(r) ? present(r) : null)
  }
  if (attribute.role !== 'field' || member.slot > 0 || !attribute.owner.endianSwitch) return read
  // A byte order that cannot be decided is a fault of the structure, even if no field needs one.
  return (r) => (void r.self.isLittle, read(r))
}
