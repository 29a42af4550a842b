import { formatSize } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import { unsupervised, type Control } from '../../jobs/job'
import { chainLists, listOf, type Field, type FieldList } from '../../structure/field-list'
import { between, dataField, group, textAt, textField } from '../../structure/fields'
import { recordList } from '../../structure/record-list'
import { ascii, hex, Struct, uint } from '../../structure/struct'
import * as jpeg from './segments'

const { markers, frameHeader, frameComponent } = jpeg

const applicationLayouts = new Map<string, Struct<string>>()
  .set(
    'JFIF',
    new Struct('big', {
      identifier: ascii(5),
      version: hex(2, (version) => `${version >> 8}.${String(version & 255).padStart(2, '0')}`),
      units: uint(1, { 0: 'Aspect ratio only', 1: 'Dots per inch', 2: 'Dots per centimetre' }),
      xDensity: uint(2),
      yDensity: uint(2),
      thumbnailWidth: uint(1),
      thumbnailHeight: uint(1),
    }),
  )
  .set('ICC_PROFILE', new Struct('big', { identifier: ascii(12), part: uint(1), parts: uint(1) }))
  .set(
    'Adobe',
    new Struct('big', {
      identifier: ascii(5),
      version: uint(2),
      flags0: hex(2),
      flags1: hex(2),
      transform: uint(1, { 0: 'RGB or CMYK', 1: 'YCbCr', 2: 'YCCK' }),
    }),
  )

const scanStart = new Struct('big', { components: uint(1) })
const scanComponent = new Struct('big', {
  id: uint(1),
  tables: hex(1, (ids) => `DC ${ids >> 4}, AC ${ids & 15}`),
})
const scanEnd = new Struct('big', { spectralStart: uint(1), spectralEnd: uint(1), approximation: hex(1) })
const singleNumbers: Record<number, Struct<string>> = {
  [markers.dri]: new Struct('big', { interval: uint(2) }),
  [markers.dnl]: new Struct('big', { lines: uint(2) }),
}

const xmpIdentifier = 'http://ns.adobe.com/xap/1.0/'

const componentFields = (
  reader: SourceReader,
  layout: Struct<string>,
  start: number,
  count: number,
): Field[] =>
  Array.from({ length: count }, (_, index) => {
    const offset = start + index * layout.size
    return group({ name: `Component ${index + 1}`, offset, length: layout.size }, () =>
      layout.fields(reader, offset),
    )
  })

function applicationFields(reader: SourceReader, segment: jpeg.Segment): Field[] {
  const { offset } = segment.body
  const identifier = jpeg.identifierOf(reader, segment)
  const exif = jpeg.exifOf(reader, segment)
  const layout = applicationLayouts.get(identifier)
  if (layout) return layout.fields(reader, offset)
  const length = exif ? 6 : identifier && identifier.length + 1
  const rest = between(offset + (length || 0), rangeEnd(segment))
  return [
    ...textField('identifier', reader, between(offset, rest.offset)),
    ...(exif?.fields ?? (identifier === xmpIdentifier ? textField('xmp', reader, rest) : [])),
  ]
}

function bodyFields(reader: SourceReader, segment: jpeg.Segment): Field[] {
  const { marker, body } = segment
  if (jpeg.isApplication(marker)) return applicationFields(reader, segment)
  if (marker === markers.com) return textField('text', reader, body)
  if (marker in jpeg.processes) {
    const count = frameHeader.read(reader, body.offset)?.components ?? 0
    const components = componentFields(reader, frameComponent, body.offset + frameHeader.size, count)
    return [...frameHeader.fields(reader, body.offset), ...components]
  }
  if (marker === markers.sos) {
    const count = Math.max(0, Math.min(4, Math.floor((body.length - 4) / 2)))
    return [
      ...scanStart.fields(reader, body.offset),
      ...componentFields(reader, scanComponent, body.offset + 1, count),
      ...scanEnd.fields(reader, body.offset + 1 + 2 * count, rangeEnd(body)),
      ...dataField('imageData', between(rangeEnd(body), rangeEnd(segment))),
    ]
  }
  if (marker !== markers.dqt && marker !== markers.dht)
    return singleNumbers[marker]?.fields(reader, body.offset) ?? []
  return jpeg
    .tablesOf(reader, segment)
    .map(({ offset, length, kind, id }) =>
      marker === markers.dqt
        ? { name: `Table ${id}`, offset, length, value: `64 values of ${kind ? 16 : 8} bits` }
        : { name: `${kind ? 'AC' : 'DC'} table ${id}`, offset, length, value: `${length - 17} codes` },
    )
}

function valueOf(reader: SourceReader, segment: jpeg.Segment): string | undefined {
  const { marker, body } = segment
  if (jpeg.isApplication(marker))
    return jpeg.identifierOf(reader, segment).replace(xmpIdentifier, 'XMP') || undefined
  if (marker === markers.com) return textAt(reader, body)
  if (marker === markers.sos) return formatSize(segment.length)
  const frame = marker in jpeg.processes && frameHeader.read(reader, body.offset)
  return frame ? `${frame.width} × ${frame.height}` : undefined
}

function segmentField(reader: SourceReader, segment: jpeg.Segment): Field {
  const { offset, length, marker } = segment
  if (marker < 0) return dataField('Stray bytes', { offset, length })[0]
  const [name, meaning] = jpeg.describeMarker(marker)
  if (length <= 2) return { name, offset, length, meaning }
  return group({ name, offset, length, meaning, value: valueOf(reader, segment) }, () => [
    ...jpeg.segmentHeader.fields(reader, offset),
    ...bodyFields(reader, segment),
  ])
}

export function jpegFields(source: Content, control: Control): FieldList {
  const reader = new SourceReader(source)
  const segments = new jpeg.SegmentReader(reader, control)
  // Finding the end of a scan means reading all of it, which should happen once and not for each query.
  const long = new Map<number, jpeg.Segment>()
  const segmentAt = (offset: number): jpeg.Segment | null => {
    const segment = long.get(offset) ?? segments.at(offset)
    if (segment && segment.length > 256 * 1024) long.set(offset, segment)
    return segment
  }
  const list = recordList(
    between(0, source.size),
    segmentAt,
    (segment) => segmentField(reader, segment),
    control,
  )
  segments.control = unsupervised
  return chainLists(list, listOf(dataField('Trailing data', between(list.end, source.size))))
}
