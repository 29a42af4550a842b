import { printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'

export interface Scalar {
  kind: 'int' | 'uint' | 'float'
  size: number
}

export interface Property {
  name: string
  type: Scalar
  /** The type of the count that a list starts with. */
  counter?: Scalar
}

export interface Element {
  name: string
  count: number
  properties: Property[]
}

export interface Header {
  form: string
  elements: Element[]
}

const headerLimit = 2 ** 20
const forms = ['ascii', 'binary_little_endian', 'binary_big_endian']
const oldNames = new Map(
  Object.entries({
    char: 'int8',
    uchar: 'uint8',
    short: 'int16',
    ushort: 'uint16',
    int: 'int32',
    uint: 'uint32',
    float: 'float32',
    double: 'float64',
  }),
)

function scalarNamed(name = ''): Scalar | undefined {
  const match = /^(u?int|float(?=32|64))(8|16|32|64)$/.exec(oldNames.get(name) ?? name)
  return match ? { kind: match[1] as Scalar['kind'], size: Number(match[2]) / 8 } : undefined
}

function propertyOf(words: string[]): Property | undefined {
  const isList = words[0] === 'list'
  const [typeName, ...name] = words.slice(isList ? 2 : 0)
  const [type, counter] = [scalarNamed(typeName), isList ? scalarNamed(words[1]) : undefined]
  return type && name.length > 0 && (counter || !isList)
    ? { name: printable(name.join(' ')), type, counter }
    : undefined
}

export function header(d: Decoder): Header {
  const found: Header = { form: '', elements: [] }
  // Binary data may start with a line feed, so a carriage return ends a line only where the first one ends so.
  const first = /^ply *(\r?\n|\r)/.exec(d.peek(64).toString('latin1'))
  if (!first) d.stop('signature', between(0, 4), 'A PLY file starts with the line "ply", and this does not.')
  const lineEnd = first[1].slice(-1)
  const all = d.peek(headerLimit)
  for (;;) {
    const end = all.indexOf(lineEnd, d.offset) + 1
    if (end === 0 && all.length === d.limit) d.cut('end_header')
    if (end === 0) d.stop('header', d.range, 'The header does not end within 1 MiB.')
    const [keyword, ...words] = all.toString('utf8', d.offset, end).trim().split(/\s+/)
    d.field(printable(keyword.slice(0, 40)) || 'blank', end - d.offset, () => ({
      value: printable(words.join(' ').slice(0, 512)),
    }))
    const refuse = (): never => d.stop('header', d.last, `This ${keyword} line cannot be understood.`)
    if (keyword === 'format') found.form = forms.includes(words[0]) ? words[0] : refuse()
    else if (keyword === 'element') {
      if (!/^\d{1,15}$/.test(words[1] ?? '')) refuse()
      found.elements.push({ name: printable(words[0]), count: Number(words[1]), properties: [] })
    } else if (keyword === 'property')
      (found.elements.at(-1) ?? refuse()).properties.push(propertyOf(words) ?? refuse())
    else if (keyword === 'end_header') break
    else if (!['ply', 'comment', 'obj_info', ''].includes(keyword))
      d.warning('keyword', d.last, 'This line of the header starts with no known keyword.')
  }
  if (!found.form) d.stop('header', d.range, 'The header has no format line.')
  return found
}
