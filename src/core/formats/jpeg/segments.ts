import { between, clamp, type ByteRange } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import type { IntegerRule } from '../../structure/integers'
import { decodeExif, type ExifTags } from '../exif/exif'
import { isApplication, markers, processes } from './markers'

export interface Component {
  id: number
  table: number
  /** Its sampling factors. */
  across: number
  down: number
}

export interface Frame {
  process: string
  width: number
  height: number
  precision: number
  components: Component[]
}

/** `first` and `last` are its coefficients, and `high` and `low` its bits of them. */
export interface ScanHeader extends ByteRange, Record<'first' | 'last' | 'high' | 'low', number> {
  components: { component: Component; tables: number }[]
}

/** What the segments so far have declared. Only problems and the summary depend on it. */
export interface Picture {
  frame?: Frame
  exif?: ExifTags
  hasMorePictures?: boolean
  scans: number
  quantisationTables: Set<number>
  /** The counts and symbols of each, by its class and id. */
  huffmanTables: Map<number, Buffer>
  restartInterval: number
  isHierarchical?: boolean
  /** That of the latest scan, if it is sound. */
  scanHeader?: ScanHeader
}

/** The range runs from the marker to the end of what its length covers. */
export type Segment = ByteRange & { marker: number; name: string }

const longestFill = 4096

/** Any number of FF bytes may precede a marker, so no offset moves. Without a `loss`, the bytes are zeros. */
export function fillFix(range: ByteRange, loss?: string): Fix | undefined {
  if (range.length > longestFill) return undefined
  return patchFix(
    'Turn them into fill bytes',
    [{ ...range, bytes: Buffer.alloc(range.length, 0xff) }],
    loss
      ? { kind: 'salvage', note: loss }
      : { kind: 'proved', note: 'They are zeros, and belong to nothing.' },
  )
}

const hex = { hex: true }
const halves = (text: (high: number, low: number) => string): IntegerRule => ({
  hex: true,
  meaning: (byte) => text(byte >> 4, byte & 15),
})
const samplingRule = halves((across, down) => `${across} × ${down}`)
const tablesRule = halves((dc, ac) => `DC ${dc}, AC ${ac}`)

const components = <Result>(d: Decoder, count: number, body: (d: Decoder) => Result): Result[] =>
  Array.from({ length: count }, (_, index) => d.group(`Component ${index + 1}`, body))

function frameComponent(d: Decoder): Component {
  const id = d.u8('id')
  const sampling = d.u8('sampling', samplingRule)
  if ([sampling >> 4, sampling & 15].some((factor) => factor < 1 || factor > 4))
    d.error('sampling', d.last, 'Sampling factors should be from 1 to 4.')
  return { id, table: d.u8('quantisationTable'), across: sampling >> 4, down: sampling & 15 }
}

function frame(d: Decoder, segment: Segment, picture: Picture): string | void {
  const count = d.peek(6)[5]
  if (d.checking && (!count || d.left !== 6 + 3 * count))
    return d.error(
      'frame length',
      segment,
      'The length of the frame header does not fit its number of components.',
    )
  const [precision, height, width] = [d.u8('precision'), d.u16('height'), d.u16('width')]
  const allowed = { 0xc0: [8], 0xc1: [8, 12], 0xc2: [8, 12] }[segment.marker]
  if (allowed && !allowed.includes(precision))
    d.error('precision', d.placeOf('precision'), `The precision should be ${allowed.join(' or ')} bits.`)
  if (picture.frame && !picture.isHierarchical)
    d.error('second frame', segment, 'A second frame header comes before the first picture has ended.')
  if (width === 0) d.error('width', d.last, 'The width is 0.')
  const found = components(d, Math.min(d.u8('components'), Math.floor(d.left / 3)), frameComponent)
  picture.frame ??= { process: processes[segment.marker], width, height, precision, components: found }
  return `${width} × ${height}`
}

function scan(d: Decoder, segment: Segment, picture: Picture): void {
  const { frame, quantisationTables } = picture
  const room = (d.left - 4) / 2
  const fits = room === d.peek(1)[0]
  picture.scans++
  picture.scanHeader = undefined
  if (!frame) d.error('no frame', segment, 'A scan comes before any sound frame header.')
  else if (!fits)
    d.error('scan length', segment, 'The length of the scan header does not fit its number of components.')
  d.u8('components')
  const named: ScanHeader['components'] = []
  components(d, fits ? room : clamp(Math.floor(room), 0, 4), (d) => {
    const [id, tables] = [d.u8('id'), d.u8('tables', tablesRule)]
    if (!frame || !fits) return
    // Some writers give all components one id, and mean them in order.
    const component = frame.components.find(
      (each) => each.id === id && !named.some(({ component }) => component === each),
    )
    if (!component)
      return d.error('component', segment, `A scan names component ${id}, which the frame lacks.`)
    const { table } = component
    if (!quantisationTables.has(table) && !/lossless|LS/.test(frame.process))
      d.error('no table', segment, `Component ${id} needs quantisation table ${table}, which is not defined.`)
    named.push({ component, tables })
  })
  const [first, last, bits] = [d.u8('spectralStart'), d.u8('spectralEnd'), d.u8('approximation', hex)]
  picture.scanHeader = { ...segment, components: named, first, last, high: bits >> 4, low: bits & 15 }
}

function tables(d: Decoder, { marker, name }: Segment, picture: Picture): void {
  while (d.left > 0) {
    const head = d.peek(17)
    // The kind is a DQT's precision, or a DHT's class.
    const [kind, id] = [head[0] >> 4, head[0] & 15]
    const codes = marker === markers.dht ? head.reduce((total, count) => total + count) - head[0] : null
    const length = codes === null ? (kind ? 129 : 65) : 17 + codes
    if (d.checking && (length > d.left || kind > 1 || id > 3))
      return d.error('table', between(d.offset, d.limit), `A table in ${name} is malformed.`)
    if (codes === null) {
      d.field(`Table ${id}`, length, () => ({ value: `64 values of ${kind ? 16 : 8} bits` }))
      picture.quantisationTables.add(id)
    } else {
      picture.huffmanTables.set(head[0], d.peek(length).subarray(1))
      d.field(`${kind ? 'AC' : 'DC'} table ${id}`, length, () => ({ value: `${codes} codes` }))
    }
  }
}

const xmp = 'http://ns.adobe.com/xap/1.0/'

/** The text that opens an application segment says whose it is. */
function application(d: Decoder, { marker }: Segment, picture: Picture, identifier: string): void {
  picture.hasMorePictures ||= identifier === 'MPF'
  if (identifier === 'JFIF') {
    d.tag('identifier', 5)
    const version = d.u16('version', {
      hex: true,
      meaning: (version) => `${version >> 8}.${String(version & 255).padStart(2, '0')}`,
    })
    if (version >> 8 !== 1) {
      const patch = d.patch('version', 0x100 + (version & 255))
      const fix = patchFix('Correct the version', [patch], { kind: 'proved', note: 'JFIF has had no other.' })
      d.warning('version', patch, "JFIF's major version should be 1.", fix)
    }
    d.u8('units', { names: { 0: 'Aspect ratio only', 1: 'Dots per inch', 2: 'Dots per centimetre' } })
    for (const name of ['xDensity', 'yDensity']) d.u16(name)
    for (const name of ['thumbnailWidth', 'thumbnailHeight']) d.u8(name)
  } else if (identifier === 'ICC_PROFILE') {
    d.tag('identifier', 12)
    for (const name of ['part', 'parts']) d.u8(name)
  } else if (identifier === 'Adobe') {
    d.tag('identifier', 5)
    d.u16('version')
    for (const name of ['flags0', 'flags1']) d.u16(name, hex)
    d.u8('transform', { names: { 0: 'RGB or CMYK', 1: 'YCbCr', 2: 'YCCK' } })
  } else if (marker === markers.app0 + 1 && /^Exif\0[^]/.test(d.peek(6).toString('latin1'))) {
    d.text('identifier', 6)
    const tags = d.embed(d.left, decodeExif)
    picture.exif ??= tags
  } else if (identifier) {
    d.text('identifier', identifier.length + 1)
    if (identifier === xmp) d.text('xmp')
  }
}

/** What follows a segment's length. Gives the value that the segment shows. */
export function contents(d: Decoder, segment: Segment, picture: Picture): string | void {
  const { marker } = segment
  // The segments that need a certain length say so in their own words.
  d.onCut = 'quiet'
  if (marker in processes) return frame(d, segment, picture)
  if (marker === markers.sos) return scan(d, segment, picture)
  if (marker === markers.dqt || marker === markers.dht) return tables(d, segment, picture)
  if (isApplication(marker)) {
    const [identifier] = /^[ -~]*/.exec(d.peek(64).toString('latin1'))!
    d.run((d) => application(d, segment, picture, identifier))
    return identifier.replace(xmp, 'XMP') || undefined
  }
  if (marker === markers.dhp) picture.isHierarchical = true
  else if (marker === markers.dri) {
    if (d.left !== 2) d.error('interval', segment, 'A restart interval should take 2 bytes.')
    picture.restartInterval = d.u16('interval')
  } else if (marker === markers.dnl) {
    const lines = d.u16('lines')
    if (picture.frame && d.left === 0) picture.frame.height ||= lines
  } else if (marker === markers.com && d.showing) {
    d.text('text')
    return d.shownText(d.last)
  }
}
