import { hexDigits, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import { rounded, type Tag } from './tags'
import { readValue, type ValueType } from './values'

/** How the directories of Exif, TIFF and BigTIFF differ. */
export interface Dialect {
  noun: string
  /** The size of a count, an offset, and the room for a value within its entry. */
  wordSize: number
  types: Record<number, ValueType | undefined>
  findTag(id: number): Tag | undefined
}

export interface Entry {
  id: number
  name: string
  tag?: Tag
  type?: ValueType
  count: number
  /** The entry's last bytes as a number. */
  word: number
  /** Where the value should be. `facts` has none if it is not all there. */
  value: ByteRange
  facts: Partial<Field>
}

function valueFacts(
  value: string | number[],
  count: number,
  tag: Tag | undefined,
  isExact: boolean,
): Partial<Field> {
  if (typeof value === 'string') return { value: printable(value), raw: value }
  return {
    value: value.map(isExact ? String : rounded).join(', ') + (count > value.length ? ', …' : ''),
    raw: count === 1 ? value[0] : undefined,
    meaning: count > 0 ? tag?.meaning?.(value) : undefined,
  }
}

export function readEntry(d: Decoder, { noun, wordSize, types, findTag }: Dialect): Entry {
  const id = d.u16('tag', { hex: true })
  const tag = findTag(id)
  const name = (d.name = tag?.name ?? `Tag 0x${hexDigits(id, 4)}`)
  const code = d.u16('valueType', { meaning: (code) => types[code]?.name })
  const type = types[code]
  if (!type)
    d.warning(
      'tag type',
      d.last,
      `The ${noun} tag ${name} has value type ${code}, which TIFF does not define.`,
    )
  const count = d.uint('count', wordSize)
  const length = (type?.size ?? 0) * count
  const word = d.reader.uint(d.offset, wordSize, d.order === 'little')
  const offset = length > wordSize ? word : d.offset
  const value =
    type && offset + length <= d.source.size ? d.probe(offset, (d) => readValue(d, type, count)) : undefined
  const facts = {
    type: type?.name,
    ...(value !== undefined && valueFacts(value, count, tag, /^[ui]\d/.test(type!.name))),
  }
  d.describe(() => facts)
  if (length > wordSize) d.uint('valueOffset', wordSize)
  else if (d.isLocked || count !== 1 || !type?.name.startsWith('u')) d.field('value', wordSize, () => facts)
  else {
    d.uint('value', length, { meaning: (value) => tag?.meaning?.([value]) })
    d.bytes('padding', wordSize - length)
  }
  return { id, name, tag, type, count, word, value: { offset, length }, facts }
}
