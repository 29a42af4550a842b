import { formatCount, hexDigits, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { readBytesSync, type ByteSource } from '../../../bytes/byte-source'
import { SourceReader } from '../../../bytes/source-reader'
import { indexedList, listOf, type Field, type FieldList } from '../../../structure/field-list'
import { encodeInteger, typedInteger } from '../../../structure/integers'
import { floatOf, floatText, parseTypedFloat, parseTypedVector } from '../float-text'
import { axisNames, triangleValue, vectorNames } from '../naming'
import {
  attributeFor,
  colourScheme,
  colourText,
  headerColours,
  ownColour,
  spacePadding,
  type ColourScheme,
} from './colour'
import { attributeAt, headerSize, recordOffset, recordSize, recordsStart, type BinaryLayout } from './records'

export function binaryFields(source: ByteSource, { header, declared, triangles }: BinaryLayout): FieldList {
  const reader = new SourceReader(source)
  const scheme = colourScheme(header)
  const end = declared === null ? header.length : recordOffset(triangles)
  const fields = header.length > 0 ? [headerField(header)] : []
  if (declared !== null) {
    fields.push(countField(declared, triangles), {
      name: 'Triangles',
      offset: recordsStart,
      length: triangles * recordSize,
      value: plural(triangles, 'triangle'),
      isArray: true,
      children: () =>
        indexedList(triangles, recordOffset, (index) =>
          triangleField(index, reader.bytes(recordOffset(index), recordSize), scheme),
        ),
    })
  }
  if (end < source.size) {
    const name = declared === null ? 'Cut count' : declared > triangles ? 'Cut triangle' : 'Trailing data'
    const value = textOf(readBytesSync(source, end, 16))
    fields.push({ name, offset: end, length: source.size - end, ...(name === 'Trailing data' && { value }) })
  }
  return listOf(fields)
}

function textOf(bytes: Buffer): string {
  const text = bytes.toString('utf8')
  return printable((text.includes('\ufffd') ? bytes.toString('latin1') : text).replace(/[\0 ]+$/, ''))
}

const overwrite = (offset: number, text: string, encode: (typed: string) => Uint8Array): Field['edit'] => ({
  text,
  apply(typed) {
    if (typed === text) return []
    const bytes = encode(typed)
    return [{ offset, length: bytes.length, bytes }]
  },
})

function headerField(header: Buffer): Field {
  const colours = headerColours(header).sort((a, b) => a.offset - b.offset)
  // The colours are raw bytes, so only the text before their tag is edited as text.
  const room = colours.length > 0 ? header.toString('latin1').search(/COLOR=|MATERIAL=/) : header.length
  const encode = (typed: string): Buffer => {
    const length = Buffer.byteLength(typed)
    if (length > room) throw new UserError(`The header has room for ${plural(room, 'byte')}, not ${length}.`)
    return Buffer.concat([Buffer.from(typed), Buffer.alloc(room - length, colours.length > 0 ? ' ' : 0)])
  }
  return {
    name: 'Header',
    offset: 0,
    length: header.length,
    type: `char[${headerSize}]`,
    value: textOf(header.subarray(0, room)),
    ...(room > 0 && { edit: overwrite(0, textOf(header.subarray(0, room)), encode) }),
    ...(colours.length > 0 && {
      meaning: 'Materialise colours',
      children: () => listOf(colours.map(({ name, offset }) => headerColourField(name, offset, header))),
    }),
  }
}

function headerColourField(name: string, offset: number, header: Buffer): Field {
  const value = `#${hexDigits(header.readUInt32BE(offset), 8)}`
  const edit = overwrite(offset, value, (typed) => {
    const digits = /^#?([\da-f]{6}(?:[\da-f]{2})?)$/i.exec(typed.trim())?.[1]
    if (!digits) throw new UserError('Write the colour as #RRGGBB or #RRGGBBAA.')
    return Buffer.from(digits.padEnd(8, 'F'), 'hex')
  })
  return { name, offset, length: 4, type: 'RGBA', value, swatch: value.slice(0, 7), edit }
}

const unsignedBytes = (name: string, typed: string, size: number): Uint8Array =>
  encodeInteger(typedInteger(name, typed, { bits: 8 * size }), size, 'little')

const countField = (declared: number, triangles: number): Field => ({
  name: 'Triangle count',
  offset: headerSize,
  length: 4,
  type: 'u32le',
  value: String(declared),
  raw: declared,
  ...(declared !== triangles && { meaning: `the file holds ${formatCount(triangles)}` }),
  edit: overwrite(headerSize, String(declared), (typed) => unsignedBytes('The count', typed, 4)),
})

const floatBytes = (bits: number[]): Buffer => Buffer.from(Int32Array.from(bits).buffer)

function triangleField(index: number, record: Buffer, scheme: ColourScheme): Field {
  const offset = recordOffset(index)
  const bits = (vector: number): number[] =>
    axisNames.map((_, axis) => record.readInt32LE(12 * vector + 4 * axis))
  const attribute = attributeField(offset + attributeAt, record.readUInt16LE(attributeAt), scheme)
  return {
    name: `Triangle ${index}`,
    offset,
    length: recordSize,
    value: triangleValue([1, 2, 3].map((vector) => bits(vector).map(floatText))),
    ...(attribute.swatch && { swatch: attribute.swatch }),
    children: () =>
      listOf([...vectorNames.map((name, at) => vectorField(name, offset + 12 * at, bits(at))), attribute]),
  }
}

function vectorField(name: string, offset: number, bits: number[]): Field {
  const texts = bits.map(floatText)
  const number = (value: string, axis: number): Field => ({
    name: axisNames[axis],
    offset: offset + 4 * axis,
    length: 4,
    type: 'f32le',
    value,
    raw: floatOf(bits[axis]),
    edit: overwrite(offset + 4 * axis, value, (typed) => floatBytes([parseTypedFloat(typed)])),
  })
  const value = texts.join(' ')
  const edit = overwrite(offset, value, (typed) => floatBytes(parseTypedVector(typed)))
  return {
    name,
    offset,
    length: 12,
    type: 'f32le[3]',
    value,
    edit,
    children: () => listOf(texts.map(number)),
  }
}

function attributeField(offset: number, attribute: number, scheme: ColourScheme): Field {
  const value = `0x${hexDigits(attribute, 4)}`
  const edit = overwrite(offset, value, (typed) => {
    const colour = /^#([\da-f]{6})$/i.exec(typed.trim())?.[1]
    const text = colour ? String(attributeFor(parseInt(colour, 16), scheme.convention)) : typed
    return unsignedBytes('An attribute that is not a colour, as #RRGGBB,', text, 2)
  })
  return {
    name: 'Attribute',
    offset,
    length: 2,
    type: 'u16le',
    value,
    raw: attribute,
    edit,
    ...describe(attribute, scheme),
  }
}

function describe(attribute: number, scheme: ColourScheme): Pick<Field, 'meaning' | 'swatch'> {
  const { convention, objectColour } = scheme
  if (attribute === spacePadding) return { meaning: 'space padding, not a colour' }
  const own = ownColour(attribute, convention)
  if (own !== null) return { meaning: `${colourText(own)}, ${convention} colour`, swatch: colourText(own) }
  if (objectColour !== null) return { meaning: 'the object colour', swatch: colourText(objectColour) }
  if (attribute === 0) return {}
  const other = convention === 'VisCAM' ? 'Materialise' : 'VisCAM'
  return { meaning: `no colour, but ${colourText(ownColour(attribute, other) ?? 0)} as ${other} reads it` }
}
