import { hexBytes, hexDigits, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { parseInteger } from '@shared/values/number-text'
import type { Patch } from '../bytes/patches'
import type { SourceReader } from '../bytes/source-reader'
import type { Field } from './field-list'

/** What a number means: a table of names, or a function. */
export type Meaning = Record<number, string> | ((value: number) => string | undefined)

export interface Member {
  size: number
  shownAs: 'decimal' | 'hex' | 'text' | 'bytes'
  meaning?: Meaning
}

export const uint = (size: number, meaning?: Meaning): Member => ({ size, shownAs: 'decimal', meaning })
export const hex = (size: number, meaning?: Meaning): Member => ({ size, shownAs: 'hex', meaning })
export const ascii = (size: number): Member => ({ size, shownAs: 'text' })
export const raw = (size: number): Member => ({ size, shownAs: 'bytes' })

/** Names the bits that are set. */
export const flags =
  (names: Record<number, string>) =>
  (value: number): string | undefined =>
    Object.entries(names)
      .flatMap(([bit, name]) => (value & Number(bit) ? [name] : []))
      .join(', ') || undefined

const isNumber = ({ shownAs }: Member): boolean => shownAs === 'decimal' || shownAs === 'hex'

/** A record of fixed size, declared once and then read as numbers or shown as editable fields. */
export class Struct<Name extends string> {
  readonly size: number
  private readonly members: (Member & { name: Name; at: number })[]

  constructor(
    private readonly order: 'little' | 'big',
    members: Record<Name, Member>,
  ) {
    let size = 0
    this.members = Object.entries<Member>(members).map(([name, member]) => ({
      ...member,
      name: name as Name,
      at: (size += member.size) - member.size,
    }))
    this.size = size
  }

  /** Null if the source ends first. Text reads as 0, and a 64-bit number is exact to 2^53. */
  read(reader: SourceReader, offset: number): Record<Name, number> | null {
    const bytes = reader.bytes(offset, this.size)
    if (bytes.length < this.size) return null
    const values = {} as Record<Name, number>
    for (const member of this.members)
      values[member.name] = isNumber(member) ? Number(this.integer(bytes, member.at, member.size)) : 0
    return values
  }

  /** The members that end by `end`. */
  fields(reader: SourceReader, offset: number, end = reader.size): Field[] {
    const bytes = reader.bytes(offset, Math.min(this.size, end - offset))
    return this.members
      .filter(({ at, size }) => at + size <= bytes.length)
      .map((member) => this.field(member, bytes.subarray(member.at, member.at + member.size), offset))
  }

  rangeOf(name: Name, offset: number): ByteRange {
    const { at, size } = this.members.find((member) => member.name === name)!
    return { offset: offset + at, length: size }
  }

  patch(name: Name, offset: number, value: number | bigint): Patch {
    const range = this.rangeOf(name, offset)
    const limit = 2n ** BigInt(8 * range.length) - 1n
    if (value < 0 || value > limit) throw new UserError(`${name} takes a whole number from 0 to ${limit}.`)
    const bytes = Buffer.from(value.toString(16).padStart(2 * range.length, '0'), 'hex')
    return { ...range, bytes: this.order === 'little' ? bytes.reverse() : bytes }
  }

  /** A whole record of numbers. Members left out are zero. */
  encode(values: Partial<Record<Name, number>>): Buffer {
    return Buffer.concat(this.members.map(({ name }) => this.patch(name, 0, values[name] ?? 0).bytes))
  }

  private integer(bytes: Buffer, at: number, size: number): number | bigint {
    if (size === 8) return this.order === 'little' ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at)
    return this.order === 'little' ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size)
  }

  private field(member: Member & { name: Name }, bytes: Buffer, base: number): Field {
    const { name, size, shownAs, meaning } = member
    const place = { name, ...this.rangeOf(name, base) }
    if (shownAs === 'bytes') return { ...place, value: hexBytes(bytes) }
    if (shownAs === 'text')
      return { ...place, value: printable(bytes.toString('latin1').replace(/\0+$/, '')) }
    const integer = this.integer(bytes, 0, size)
    const value =
      shownAs === 'hex'
        ? `0x${integer
            .toString(16)
            .toUpperCase()
            .padStart(size > 4 ? 1 : 2 * size, '0')}`
        : String(integer)
    return {
      ...place,
      type: `u${8 * size}`,
      value,
      meaning: typeof meaning === 'function' ? meaning(Number(integer)) : meaning?.[Number(integer)],
      edit: { text: value, apply: (text) => [this.patch(name, base, parseInteger(text))] },
    }
  }
}

export const hex32 = (value: number): string => `0x${hexDigits(value, 8)}`
