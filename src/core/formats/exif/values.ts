import type { Decoder } from '../../structure/decoder'

export interface ValueType {
  name: string
  size: number
  read(d: Decoder): number
}

const unsigned = (name: string, size: number): ValueType => ({ name, size, read: (d) => d.uint(name, size) })
const signed = (name: string, size: number): ValueType => ({ name, size, read: (d) => d.int(name, size) })
const float = (name: string, size: 4 | 8): ValueType => ({ name, size, read: (d) => d.float(name, size) })

export const valueTypes: Record<number, ValueType | undefined> = {
  1: unsigned('u8', 1),
  2: unsigned('ASCII', 1),
  3: unsigned('u16', 2),
  4: unsigned('u32', 4),
  5: { name: 'rational', size: 8, read: (d) => d.u32('numerator') / d.u32('denominator') },
  6: signed('i8', 1),
  7: unsigned('bytes', 1),
  8: signed('i16', 2),
  9: signed('i32', 4),
  10: { name: 'signed rational', size: 8, read: (d) => d.int('numerator', 4) / d.int('denominator', 4) },
  11: float('f32', 4),
  12: float('f64', 8),
  13: unsigned('u32', 4),
  129: unsigned('UTF-8', 1),
}

/** BigTIFF adds 64-bit numbers. */
export const wideValueTypes: typeof valueTypes = {
  ...valueTypes,
  16: unsigned('u64', 8),
  17: signed('i64', 8),
  18: unsigned('u64', 8),
}

const shownNumbers = 8
const shownCharacters = 256

/** Text, or the first few numbers. */
export function readValue(d: Decoder, type: ValueType, count: number): string | number[] {
  if (['ASCII', 'UTF-8', 'bytes'].includes(type.name)) {
    const text = d.peek(Math.min(count, shownCharacters)).toString()
    if (type.name !== 'bytes') return text.split('\0')[0]
    // UserComment names its character set in its first eight bytes.
    const plain = /^(?:ASCII\0\0\0)?([ -~]+)\0*$/.exec(text)
    if (plain) return plain[1]
  }
  return Array.from({ length: Math.min(count, shownNumbers) }, () => type.read(d))
}
