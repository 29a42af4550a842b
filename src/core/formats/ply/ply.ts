import { formatCount, plural } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { header, type Element, type Property, type Scalar } from './header'

type Read = (d: Decoder, name: string, type: Scalar) => number

const longestNumber = 400
const decimal = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)$/i
/** A longer list is made of records, so that it costs nothing until seen. */
const shortList = 32

const readBinary: Read = (d, name, { kind, size }) =>
  kind === 'float' ? d.float(name, size === 4 ? 4 : 8) : d[kind](name, size)

function blanksEnd({ reader, limit, control }: Decoder, from: number): number {
  let at = from
  for (; at < limit && reader.byte(at)! <= 0x20; at++) if (at % 65_536 === 0) control.checkCancelled()
  return at
}

/** A number's field takes the white space after it. */
const readText: Read = (d, name) => {
  const { reader, limit } = d
  const start = blanksEnd(d, d.offset)
  if (start === limit) d.cut(name)
  let end = start
  let text = ''
  while (end < limit && text.length < longestNumber && reader.byte(end)! > 0x20)
    text += String.fromCharCode(reader.byte(end++)!)
  const raw = Number(text)
  const range = { offset: start, length: end - start }
  d.field(name, blanksEnd(d, end) - d.offset, () => ({
    value: d.shownText(range),
    ...(Number.isFinite(raw) && { raw }),
  }))
  if (d.checking && !decimal.test(text))
    d.error('number', range, `This should be a number, the ${name} of a record.`)
  return raw
}

function list(d: Decoder, { name, type, counter }: Property, read: Read, vertices: number | undefined): void {
  const count = read(d, 'count', counter!)
  if (!Number.isInteger(count) || count < 0) d.stop('count', d.last, `This is no count for the list ${name}.`)
  if (count > d.left) d.cut(name)
  const item = (d: Decoder, index: number): void => {
    const value = read(d, String(index), type)
    if (vertices !== undefined && (value < 0 || value >= vertices))
      d.error(
        'index',
        d.last,
        () => `A face names vertex ${value}, but the file has ${plural(vertices, 'vertex', 'vertices')}.`,
      )
  }
  if (count > shortList) d.repeat(item, count)
  else for (let index = 0; index < count; index++) item(d, index)
  d.describe(() => ({ value: plural(count, 'item') }))
}

function element(
  d: Decoder,
  { name, count, properties }: Element,
  read: Read,
  vertices: number,
  isLast: boolean,
): void {
  const record = (d: Decoder, index: number): void => {
    d.name = `${name} ${index}`
    for (const property of properties) {
      const isCorners = name === 'face' && /^vertex_ind(ex|ices)$/.test(property.name)
      if (!property.counter) read(d, property.name, property.type)
      else d.group(property.name, (d) => list(d, property, read, isCorners ? vertices : undefined))
    }
  }
  const facts = { value: plural(count, 'record'), isArray: true }
  d.onCut = () =>
    d.error(
      'cut',
      { offset: d.limit, length: 0 },
      `The file is truncated: it does not hold ${formatCount(count)} of the element "${name}".`,
    )
  if (read === readBinary && properties.every(({ counter }) => !counter)) {
    const size = properties.reduce((sum, { type }) => sum + type.size, 0)
    // Any bytes are valid numbers, so the check has nothing to read.
    d.part(
      name,
      count * size,
      (d) => d.showing && d.array(count, size, record),
      () => facts,
    )
  } else if (d.showing && isLast) {
    // Nothing depends on where the last element ends, so it is walked only as far as someone looks.
    const records = (d: Decoder): void => {
      d.gapName = 'Trailing data'
      d.repeatToEnd((d, index) => (index < count ? record(d, index) : 'none'))
    }
    d.part(name, d.left, records, () => facts)
  } else if (d.left === 0) d.cut(name)
  else d.group(name, (d) => (d.describe(() => facts), d.repeat(record, count)))
}

export function decodePly(d: Decoder): void {
  const { form, elements } = d.group('Header', header)
  const [vertices, faces] = ['vertex', 'face'].map(
    (name) => elements.find((one) => one.name === name)?.count ?? 0,
  )
  d.report.summary = { form, vertices, faces }
  d.report.headline = `${plural(vertices, 'vertex', 'vertices')}, ${plural(faces, 'face')}`
  // Text has no exact end.
  if (form === 'ascii' && d.measuring) return
  d.order = form === 'binary_big_endian' ? 'big' : 'little'
  const filled = elements.filter(({ count, properties }) => count > 0 && properties.length > 0)
  for (const one of filled)
    element(d, one, form === 'ascii' ? readText : readBinary, vertices, one === filled.at(-1))
  d.finish('its last element')
}
