import { Fault } from './document'
import { topOf, type EnumSpec, type TypeSpec } from './spec'
import type { TypeName } from './syntax'

/** What is known of a value before any data is read. A `struct` without a `spec` may be of any type. */
export type Type =
  | { kind: 'int' | 'float' | 'bool' | 'str' | 'bytes' | 'io' | 'any' }
  | { kind: 'enum'; spec: EnumSpec }
  | { kind: 'struct'; spec?: TypeSpec }
  | { kind: 'array'; item: Type }

export const int: Type = { kind: 'int' }
export const float: Type = { kind: 'float' }
export const bool: Type = { kind: 'bool' }
export const str: Type = { kind: 'str' }
export const bytes: Type = { kind: 'bytes' }
export const io: Type = { kind: 'io' }
export const any: Type = { kind: 'any' }
export const anyStruct: Type = { kind: 'struct' }

const plainNames = {
  int: 'an integer',
  float: 'a float',
  bool: 'a boolean',
  str: 'a string',
  bytes: 'bytes',
  io: 'a stream',
  any: 'a value of no one type',
}

export function describe(type: Type): string {
  if (type.kind === 'enum') return `the enum ${type.spec.name}`
  if (type.kind === 'struct') return type.spec ? `the type ${type.spec.name}` : 'a structure of no one type'
  return type.kind === 'array' ? `an array (each ${describe(type.item)})` : plainNames[type.kind]
}

export const isNumber = ({ kind }: Type): boolean => kind === 'int' || kind === 'float'

/** The type of an array's items. Bytes are an array of integers. */
export const itemOf = (type: Type): Type | undefined =>
  type.kind === 'array' ? type.item : type.kind === 'bytes' ? int : undefined

/** The narrowest type that covers both. */
export function combine(a: Type, b: Type): Type {
  if (isNumber(a) && isNumber(b)) return a.kind === b.kind ? a : float
  if (a.kind === 'struct' && b.kind === 'struct') return a.spec === b.spec ? a : anyStruct
  if (a.kind === 'enum' && b.kind === 'enum') return a.spec === b.spec ? a : any
  if (a.kind === b.kind && a.kind !== 'array') return a
  const [first, second] = [itemOf(a), itemOf(b)]
  return first && second ? { kind: 'array', item: combine(first, second) } : any
}

/** Whether a value may be passed as a parameter of type `to`. */
export function fits(from: Type, to: Type): boolean {
  if (to.kind === 'any' || (to.kind === 'float' && isNumber(from))) return true
  if (to.kind === 'struct' && from.kind === 'struct') return !to.spec || !from.spec || to.spec === from.spec
  if (to.kind === 'enum' && from.kind === 'enum') return to.spec === from.spec
  const [given, wanted] = [itemOf(from), itemOf(to)]
  return given && wanted ? given.kind === 'any' || fits(given, wanted) : from.kind === to.kind
}

/** A number as it is stored. `little` is undefined if its name does not say. */
export interface Primitive {
  kind: 'u' | 's' | 'f' | 'b'
  bits: number
  little?: boolean
}

export function primitiveNamed(path: string[]): Primitive | undefined {
  const match = /^([us][1248]|f[48]|b[1-9]\d*)(le|be)?$/.exec(path.join('::'))
  if (!match) return undefined
  const kind = match[1][0] as Primitive['kind']
  const bits = Number(match[1].slice(1)) * (kind === 'b' ? 1 : 8)
  return { kind, bits, little: match[2] ? match[2] === 'le' : undefined }
}

export const typeOfPrimitive = ({ kind, bits }: Primitive): Type =>
  kind === 'f' ? float : bits === 1 ? bool : int

const namedTypes = new Map(Object.entries({ bool, str, bytes, io, any, struct: anyStruct }))

/** Looks up names from within a type: in itself, then outwards, then among the files of the template. */
export class Names {
  constructor(private readonly files: TypeSpec[]) {}

  /** Each further name of a path is looked up in the same way, from the type before it. */
  find(from: TypeSpec, path: string[]): TypeSpec | undefined {
    return path.reduce((scope: TypeSpec | undefined, name) => scope && this.named(scope, name), from)
  }

  private named(from: TypeSpec, name: string): TypeSpec | undefined {
    for (let scope: TypeSpec | undefined = from; scope; scope = scope.outer) {
      const found = scope.types.get(name) ?? (scope.name === name ? scope : undefined)
      if (found) return found
    }
    return this.files.find((file) => file.name === name)
  }

  /** Undefined for an opaque type. */
  struct(from: TypeSpec, { path, place }: Pick<TypeName, 'path' | 'place'>): TypeSpec | undefined {
    const found = this.find(from, path)
    if (found || topOf(from).allowsOpaque) return found
    throw new Fault(place, `There is no type named "${path.join('::')}".`)
  }

  enum(from: TypeSpec, { path, place }: Pick<TypeName, 'path' | 'place'>): EnumSpec {
    const [owner, name] = [path.slice(0, -1), path[path.length - 1]]
    for (let scope: TypeSpec | undefined = from; scope; scope = scope.outer) {
      const found = (owner.length > 0 ? this.find(scope, owner) : scope)?.enums.get(name)
      if (found) return found
    }
    throw new Fault(place, `There is no enum named "${path.join('::')}".`)
  }

  /** The type that a parameter or a cast names. */
  type(from: TypeSpec, name: TypeName): Type {
    if (name.isArray) return { kind: 'array', item: this.type(from, { ...name, isArray: false }) }
    const primitive = primitiveNamed(name.path)
    if (primitive) return typeOfPrimitive(primitive)
    const named = namedTypes.get(name.path.join('::'))
    const spec = named ? undefined : this.struct(from, name)
    return named ?? (spec ? { kind: 'struct', spec } : any)
  }
}
