import type { Place } from './document'
import type { Call, Expression, TypeName } from './syntax'

// A template as it was written: well formed, but with no name looked up yet.

export interface Switch<Outcome> {
  on: Expression
  /** `when` is null for the default. */
  cases: { when: Expression | null; then: Outcome }[]
}

export interface EnumSpec {
  name: string
  /** By value, in decimal. */
  names: Record<string, string | undefined>
  values: Map<string, bigint>
}

export type Rule =
  | { kind: 'eq' | 'min' | 'max' | 'expr' | 'any-of'; operands: Expression[]; text: string }
  | { kind: 'in-enum'; place: Place }

/** A `field` is in the sequence. A `pointer` is an instance that is read, and a `value` one that is worked out. */
export type Role = 'param' | 'field' | 'pointer' | 'value'

export interface Attribute {
  id: string
  role: Role
  owner: TypeSpec
  place: Place
  doc?: string
  type?: Call | Switch<Call>
  paramType?: TypeName
  enum?: TypeName
  if?: Expression
  value?: Expression
  pos?: Expression
  io?: Expression
  parent?: Expression
  repeat?: { kind: 'eos' } | { kind: 'expr' | 'until'; expression: Expression }
  size?: Expression | 'eos'
  contents?: Buffer
  terminator?: Buffer
  padding?: number
  consume?: boolean
  include?: boolean
  eosError?: boolean
  encoding?: string
  process?: Call
  rules: Rule[]
}

/** A type has those of the type around it, unless it gives its own. */
export interface Defaults {
  /** True for little-endian. */
  endian?: boolean | 'calculated'
  bitEndian?: boolean
  encoding?: string
  allowsOpaque?: boolean
  /** `ks-debug`: what was read before a failure counts as a result. */
  keepsPartial?: boolean
}

export interface TypeSpec extends Defaults {
  name: string
  place: Place
  outer?: TypeSpec
  doc?: string
  title?: string
  endianSwitch?: Switch<boolean>
  label?: Expression
  /** Parameters, then fields, then instances. */
  attributes: Map<string, Attribute>
  types: Map<string, TypeSpec>
  enums: Map<string, EnumSpec>
}

export const topOf = (type: TypeSpec): TypeSpec => (type.outer ? topOf(type.outer) : type)

export const withRole = ({ attributes }: TypeSpec, ...roles: Role[]): Attribute[] =>
  [...attributes.values()].filter(({ role }) => roles.includes(role))

/** Each type that an attribute may have. */
export const callsOf = ({ type }: Attribute): Call[] =>
  !type ? [] : 'cases' in type ? type.cases.map(({ then }) => then) : [type]
