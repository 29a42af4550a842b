import { Fault, type Faults, type Place } from '../language/document'
import { callsOf, topOf, withRole, type Attribute, type TypeSpec } from '../language/spec'
import type { Call, Expression } from '../language/syntax'
import {
  any,
  anyStruct,
  bytes,
  combine,
  describe,
  int,
  Names,
  primitiveNamed,
  str,
  typeOfPrimitive,
  type Type,
} from '../language/types'
import { Encoding } from '../runtime/encodings'
import type { Layout, Member } from '../runtime/model'
import { Misfit, numberOf, textOf } from '../runtime/values'
import { compile, compileAs, compileSwitch, valueOf, type Scope } from './expressions'
import type { Compiled } from './operators'
import { compileMember, isText, type Compiler } from './readers'

const typesIn = (type: TypeSpec): TypeSpec[] => [type, ...[...type.types.values()].flatMap(typesIn)]

/** Works a thing out once for each key, and remembers a fault too. `onCycle` answers for one that needs itself. */
function memo<Key, Result>(work: (key: Key) => Result): (key: Key, onCycle: () => Result) => Result {
  const known = new Map<Key, { result: Result } | Fault | 'busy'>()
  return (key, onCycle) => {
    const found = known.get(key)
    if (found instanceof Fault) throw found
    if (found) return found === 'busy' ? onCycle() : found.result
    known.set(key, 'busy')
    try {
      const result = work(key)
      known.set(key, { result })
      return result
    } catch (error) {
      if (error instanceof Fault) known.set(key, error)
      else known.delete(key)
      throw error
    }
  }
}

/** A template with all its imports, checked and compiled to closures. It can be run only if no fault was added. */
export class Program implements Compiler {
  readonly names: Names
  readonly root: Layout
  readonly encodings = new Map<string, Encoding>()
  private readonly layouts = new Map<TypeSpec, Layout>()
  private readonly members = new Map<Attribute, Member>()
  /** The attributes that may be of each type. */
  private readonly users = new Map<TypeSpec, Attribute[]>()
  private readonly values = new Map<Attribute, Compiled>()
  /** Sizes and counts that are being worked out, since one may ask for itself. */
  private readonly sizing = new Set<Expression>()

  constructor(files: TypeSpec[], faults: Faults) {
    this.names = new Names(files)
    const types = files.flatMap(typesIn)
    for (const type of types) this.users.set(type, [])
    for (const type of types) this.declare(type)
    this.root = this.layoutOf(files[0])
    this.markPointers()
    for (const type of types) this.define(type, faults)
  }

  layoutOf(type: TypeSpec): Layout {
    return this.layouts.get(type)!
  }

  memberOf(attribute: Attribute): Member {
    return this.members.get(attribute)!
  }

  encoding(name: string): Encoding {
    if (!this.encodings.has(name)) this.encodings.set(name, new Encoding(name))
    return this.encodings.get(name)!
  }

  typeOf(attribute: Attribute, place: Place): Type {
    return this.typeFor(attribute, () => {
      throw new Fault(
        place,
        `${attribute.id} depends on itself. If that is meant, give its type with .as<type>.`,
      )
    })
  }

  parentOf(type: TypeSpec): Type {
    return this.parentFor(type, () => anyStruct)
  }

  bitsOf(what: Attribute | TypeSpec): number | undefined {
    if (!('role' in what)) return this.bitsFor(what, () => undefined)
    const { repeat, role } = what
    if (what.if || role === 'value' || role === 'param' || (repeat && repeat.kind !== 'expr'))
      return undefined
    const count = repeat ? this.constantOf(repeat.expression, what) : 1
    const bits = this.itemBitsOf(what)
    if (bits === undefined || count === undefined) return undefined
    return count === 1 || bits % 8 === 0 || this.isBitField(what) ? count * bits : undefined
  }

  regularBitsOf(attribute: Attribute): number | undefined {
    const bits = this.itemBitsOf(attribute)
    const canEndList = attribute.size ? this.canFailItself(attribute) : !this.isPlain(attribute, 'field')
    return bits && !canEndList && (bits % 8 === 0 || this.isBitField(attribute)) ? bits : undefined
  }

  private scopeOf(attribute: Attribute): Scope {
    return { around: this, self: attribute.owner, member: this.members.get(attribute) }
  }

  private structsOf(attribute: Attribute): TypeSpec[] {
    return callsOf(attribute)
      .filter((call) => !primitiveNamed(call.path) && !isText(call))
      .flatMap(({ path }) => this.names.find(attribute.owner, path) ?? [])
  }

  private declare(type: TypeSpec): void {
    const declared = (spec: Attribute, slot: number): Member => {
      const flags = { isReferenced: false, usesPosition: false, points: false, isPlain: false }
      const member = { spec, slot, type: any, read: () => null, validate: undefined, ...flags }
      this.members.set(spec, member)
      for (const used of this.structsOf(spec)) this.users.get(used)!.push(spec)
      return member
    }
    const [fields, instances] = [
      withRole(type, 'field').map(declared),
      withRole(type, 'pointer', 'value').map(declared),
    ]
    this.layouts.set(type, {
      spec: type,
      fields,
      instances,
      order: undefined,
      label: undefined,
      points: false,
    })
  }

  private markPointers(): void {
    const holders = new Set(
      [...this.members.keys()].filter(({ role }) => role === 'pointer').map(({ owner }) => owner),
    )
    for (const type of holders) {
      this.layoutOf(type).points = true
      for (const user of this.users.get(type)!) {
        this.memberOf(user).points = true
        holders.add(user.owner)
      }
    }
  }

  private define(type: TypeSpec, faults: Faults): void {
    const layout = this.layoutOf(type)
    const scope = { around: this, self: type }
    const { endian, endianSwitch, label } = type
    faults.attempt(type.place, () => {
      if (typeof endian === 'boolean') layout.order = () => endian
      const choose = endianSwitch && compileSwitch(endianSwitch, scope)
      if (choose)
        layout.order = (r) => {
          const little = choose(r)
          if (little === undefined)
            throw new Misfit('invalid', 'has no byte order, as no case of "endian" matches')
          return little
        }
      const text = label && compileAs(str, '"to-string"', label, scope).evaluate
      if (text) layout.label = (r) => textOf(text(r))
    })
    for (const attribute of type.attributes.values())
      faults.attempt(attribute.place, () => {
        const valueType = this.typeOf(attribute, attribute.place)
        const member = this.members.get(attribute)
        if (!member) return
        member.type = valueType
        member.read = compileMember(member, this, attribute.value && this.valueFor(attribute).evaluate)
        member.isPlain = this.isPlain(attribute, 'pointer')
      })
  }

  private valueFor(attribute: Attribute): Compiled {
    if (!this.values.has(attribute))
      this.values.set(attribute, compile(attribute.value!, this.scopeOf(attribute)))
    return this.values.get(attribute)!
  }

  private typeOfCall(call: Call, { owner, enum: isEnum }: Attribute): Type {
    const primitive = primitiveNamed(call.path)
    if (primitive) return isEnum && primitive.kind === 'b' ? int : typeOfPrimitive(primitive)
    if (isText(call)) return str
    const spec = this.names.struct(owner, call)
    return spec ? { kind: 'struct', spec } : any
  }

  private storedTypeOf(attribute: Attribute): Type {
    const { owner, value, paramType, role } = attribute
    if (value)
      return value.kind === 'cast' ? this.names.type(owner, value.type) : this.valueFor(attribute).type
    if (role === 'param') return paramType ? this.names.type(owner, paramType) : bytes
    const types = callsOf(attribute).map((call) => this.typeOfCall(call, attribute))
    return types.reduce(combine, types[0] ?? bytes)
  }

  private readonly typeFor = memo((attribute: Attribute): Type => {
    const named = (type: Type): Type => {
      if (!attribute.enum) return type
      if (type.kind === 'array' && attribute.role === 'param')
        return { kind: 'array', item: named(type.item) }
      const spec = this.names.enum(attribute.owner, attribute.enum)
      if (type.kind === 'int') return { kind: 'enum', spec }
      throw new Fault(
        attribute.enum.place,
        `Only an integer can have an enum, but ${attribute.id} is ${describe(type)}.`,
      )
    }
    const type = named(this.storedTypeOf(attribute))
    return attribute.repeat ? { kind: 'array', item: type } : type
  })

  /** Uses from other files do not count, as a file must make sense alone. */
  private readonly parentFor = memo((type: TypeSpec): Type => {
    const parents = this.users.get(type)!.flatMap((user): Type[] => {
      if (topOf(user.owner) !== topOf(type) || user.parent?.kind === 'boolean') return []
      if (!user.parent) return [{ kind: 'struct', spec: user.owner }]
      // A type that hands its own parent on to itself adds nothing.
      const isHandedOn = user.owner === type && user.parent.kind === 'name' && user.parent.name === '_parent'
      return isHandedOn ? [] : [compile(user.parent, { ...this.scopeOf(user), hasIndex: true }).type]
    })
    return parents.reduce(combine, parents[0] ?? anyStruct)
  })

  private constantOf(expression: Expression, attribute: Attribute): number | undefined {
    if (this.sizing.has(expression)) return undefined
    this.sizing.add(expression)
    try {
      const compiled = compile(expression, { ...this.scopeOf(attribute), hasIndex: true })
      const value = compiled.isConstant && compiled.type.kind === 'int' ? numberOf(valueOf(compiled)) : -1
      return value >= 0 ? value : undefined
    } finally {
      this.sizing.delete(expression)
    }
  }

  private isBitField({ type }: Attribute): boolean {
    return type !== undefined && 'path' in type && primitiveNamed(type.path)?.kind === 'b'
  }

  private itemBitsOf(attribute: Attribute): number | undefined {
    const { contents, size, type, terminator } = attribute
    if (contents) return 8 * contents.length
    const primitives = callsOf(attribute).map(({ path }) => primitiveNamed(path))
    // A number in a switch takes its own size, whatever `size` says.
    if (type && 'cases' in type && (!size || primitives.some(Boolean))) return undefined
    if (primitives[0]) return primitives[0].bits
    const count = size && size !== 'eos' ? this.constantOf(size, attribute) : undefined
    if (size || terminator) return count && 8 * count
    const [spec] = this.structsOf(attribute)
    return spec && this.bitsOf(spec)
  }

  private readonly bitsFor = memo((type: TypeSpec): number | undefined => {
    let total = 0
    for (const field of withRole(type, 'field')) {
      const bits = this.bitsOf(field)
      if (bits === undefined) return undefined
      const [inner] = field.size ? [] : this.structsOf(field)
      if (inner && total % 8 !== 0 && !this.isAllBits(inner)) return undefined
      total = (inner || this.isBitField(field) ? total : 8 * Math.ceil(total / 8)) + bits
    }
    return total
  })

  private isAllBits(type: TypeSpec): boolean {
    return withRole(type, 'field').every((field) => this.isBitField(field))
  }

  private canFailItself({ rules, contents, process, type }: Attribute): boolean {
    return rules.length > 0 || Boolean(contents ?? process) || (type !== undefined && 'cases' in type)
  }

  /** Whether nothing can be wrong in an item once its bytes are there: among its fields, or its pointers too. */
  private isPlain(attribute: Attribute, upTo: 'field' | 'pointer'): boolean {
    if (this.canFailItself(attribute) || (upTo === 'pointer' && this.memberOf(attribute).points)) return false
    const [spec] = this.structsOf(attribute)
    if (!spec) return true
    const [needed, given] = [this.bitsOf(spec), this.itemBitsOf(attribute)]
    const isTrimmed = attribute.terminator !== undefined || attribute.padding !== undefined
    return needed !== undefined && needed <= (given ?? -1) && !isTrimmed && this.plainFor(spec, () => false)
  }

  private readonly plainFor = memo(
    (type: TypeSpec): boolean =>
      type.endian !== 'calculated' &&
      withRole(type, 'param').length === 0 &&
      withRole(type, 'field').every((field) => this.isPlain(field, 'field')),
  )
}
