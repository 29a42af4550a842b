import { hexDigits } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { readExif, type Exif } from '../exif/exif'
import { between } from '../../structure/fields'
import { hex, Struct, uint } from '../../structure/struct'
import { hasSignature } from '../../structure/probe'

export const markers = {
  dht: 0xc4,
  soi: 0xd8,
  eoi: 0xd9,
  sos: 0xda,
  dqt: 0xdb,
  dnl: 0xdc,
  dri: 0xdd,
  app0: 0xe0,
  jpegLs: 0xf7,
  com: 0xfe,
}

/** The coding process of each start-of-frame marker. */
export const processes: Record<number, string> = {
  0xc0: 'baseline',
  0xc1: 'extended sequential',
  0xc2: 'progressive',
  0xc3: 'lossless',
  0xc5: 'differential sequential',
  0xc6: 'differential progressive',
  0xc7: 'differential lossless',
  0xc9: 'arithmetic sequential',
  0xca: 'arithmetic progressive',
  0xcb: 'arithmetic lossless',
  0xcd: 'arithmetic differential sequential',
  0xce: 'arithmetic differential progressive',
  0xcf: 'arithmetic differential lossless',
  0xf7: 'JPEG-LS',
}

const names: Record<number, [name: string, meaning: string]> = {
  0xc4: ['DHT', 'Huffman tables'],
  0xcc: ['DAC', 'Arithmetic conditioning'],
  0xd8: ['SOI', 'Start of image'],
  0xd9: ['EOI', 'End of image'],
  0xda: ['SOS', 'Scan'],
  0xdb: ['DQT', 'Quantisation tables'],
  0xdc: ['DNL', 'Number of lines'],
  0xdd: ['DRI', 'Restart interval'],
  0xf8: ['LSE', 'JPEG-LS parameters'],
  0xfe: ['COM', 'Comment'],
}

const isRestart = (marker: number): boolean => marker >= 0xd0 && marker <= 0xd7
export const isApplication = (marker: number): boolean => marker >= 0xe0 && marker <= 0xef

export function describeMarker(marker: number): [name: string, meaning?: string] {
  if (marker in processes) return [`SOF${marker - 0xc0}`, `Frame, ${processes[marker]}`]
  if (isApplication(marker)) return [`APP${marker - markers.app0}`]
  if (isRestart(marker)) return [`RST${marker - 0xd0}`, 'Restart']
  return names[marker] ?? [`Marker 0x${hexDigits(marker, 2)}`]
}

export const segmentHeader = new Struct('big', { marker: hex(2), length: uint(2) })
export const frameHeader = new Struct('big', {
  precision: uint(1),
  height: uint(2),
  width: uint(2),
  components: uint(1),
})
export const frameComponent = new Struct('big', {
  id: uint(1),
  sampling: hex(1, (factors) => `${factors >> 4} × ${factors & 15}`),
  quantisationTable: uint(1),
})

/** A marker with its data, and after SOS also the coded data. Bytes that are none of these have `marker` -1. */
export interface Segment extends ByteRange {
  marker: number
  /** What follows the length field. It is empty where there is none. */
  body: ByteRange
  fault?: 'truncated' | 'bad length' | 'restart out of order'
  faultOffset?: number
}

const step = 32 * 1024

/** Reads segments at any offset. `control` may be swapped once the first pass is over. */
export class SegmentReader {
  /** In JPEG-LS, FF is followed by any byte under 0x80 and not only by 0. */
  private stuffedBelow = 1
  private imageEnd = Infinity

  constructor(
    private readonly reader: SourceReader,
    public control: Control,
  ) {}

  readonly at = (offset: number): Segment | null => {
    const { reader } = this
    if (offset >= this.imageEnd) return null
    const head = reader.bytes(offset, 4)
    if (head[0] !== 0xff || !(head[1] >= 0xc0 && head[1] < 0xff)) {
      const end = this.nextMarker(offset + 1, 0xc0).offset
      return { ...between(offset, end), marker: -1, body: between(end, end) }
    }
    const marker = head[1]
    if (marker === markers.eoi) this.imageEnd = offset + 2
    if (marker === markers.jpegLs) this.stuffedBelow = 0x80
    const bare = { offset, length: 2, marker, body: { offset: offset + 2, length: 0 } }
    if (marker >= 0xd0 && marker <= markers.eoi) return bare
    if (head.length < 4) return { ...bare, length: head.length, fault: 'truncated' }
    if (head.readUInt16BE(2) < 2) return { ...bare, length: 4, fault: 'bad length' }
    const declaredEnd = offset + 2 + head.readUInt16BE(2)
    const end = Math.min(declaredEnd, reader.size)
    const segment = { ...between(offset, end), marker, body: between(offset + 4, end) }
    if (declaredEnd > end) return { ...segment, fault: 'truncated' }
    return marker === markers.sos ? this.withCodedData(segment, end) : segment
  }

  private withCodedData(scan: Segment, start: number): Segment {
    for (let at = start, expected = 0; ; expected = (expected + 1) % 8) {
      const { offset, marker } = this.nextMarker(at, this.stuffedBelow)
      if (!isRestart(marker)) return { ...scan, length: offset - scan.offset }
      if (marker % 8 !== expected && !scan.fault)
        scan = { ...scan, fault: 'restart out of order', faultOffset: offset }
      at = offset + 2
    }
  }

  /** The next FF that is followed by a byte from `lowest` to FE, or the end of the source. */
  private nextMarker(from: number, lowest: number): { offset: number; marker: number } {
    const { reader } = this
    for (let at = from, length = 1024; at < reader.size; at += length, length = step) {
      if (length === step) this.control.progress(at, reader.size)
      const bytes = reader.bytes(at, length + 1)
      for (let index = bytes.indexOf(0xff); index >= 0; index = bytes.indexOf(0xff, index + 1)) {
        while (bytes[index + 1] === 0xff) index++
        if (bytes[index + 1] >= lowest) return { offset: at + index, marker: bytes[index + 1] }
      }
    }
    return { offset: reader.size, marker: -1 }
  }
}

/** The text that opens an application segment and says whose it is, such as "JFIF". */
export const identifierOf = (reader: SourceReader, { body }: Segment): string =>
  /^[ -~]*/.exec(reader.bytes(body.offset, Math.min(body.length, 64)).toString('latin1'))![0]

export function exifOf(reader: SourceReader, { marker, body }: Segment): Exif | null {
  if (marker !== markers.app0 + 1 || body.length < 6 || !hasSignature(reader.bytes(body.offset, 5), 'Exif\0'))
    return null
  return readExif(reader.bytes(body.offset + 6, body.length - 6), body.offset + 6)
}

export interface Table extends ByteRange {
  /** The high half of the first byte: a DQT's precision, or a DHT's class. */
  kind: number
  id: number
}

/** The tables of a DQT or DHT segment. The last one may overrun it. */
export function tablesOf(reader: SourceReader, { marker, body }: Segment): Table[] {
  const bytes = reader.bytes(body.offset, body.length)
  const tables: Table[] = []
  for (let at = 0; at < bytes.length; at += tables[tables.length - 1].length) {
    const kind = bytes[at] >> 4
    const codes = (): number => bytes.subarray(at + 1, at + 17).reduce((total, count) => total + count, 0)
    const length = marker === markers.dqt ? (kind ? 129 : 65) : 17 + codes()
    tables.push({ offset: body.offset + at, length, kind, id: bytes[at] & 15 })
  }
  return tables
}
