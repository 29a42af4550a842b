import { isUtf8 } from 'node:buffer'
import { hexDigits, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags, type IntegerRule } from '../../structure/integers'
import { hasSignature } from '../../structure/probe'

// Each record is described once. In the tree it makes fields, and under `probe` it only gives its values.

/** An entry as one of its two headers describes it, with ZIP64 values in place. The range is that header's. */
export interface Header extends ByteRange {
  name: string
  nameRange: ByteRange
  /** The version needed to read it. */
  version: number
  flags: number
  method: number
  /** Its date and time, as stored. */
  modified: number
  crc: number
  compressedSize: number
  size: number
  /** As stored: it counts from the start of the archive. Only a central header has one. */
  localOffset: number
  zip64: boolean
  hasBadExtra: boolean
}

export const signatures = {
  local: 'PK\x03\x04',
  descriptor: 'PK\x07\x08',
  central: 'PK\x01\x02',
  end64: 'PK\x06\x06',
  locator: 'PK\x06\x07',
  end: 'PK\x05\x06',
}

export const methods: Record<number, string> = {
  0: 'Stored',
  1: 'Shrink',
  6: 'Implode',
  8: 'Deflate',
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
  99: 'AES',
}

/** Patched data, strong encryption and masked headers are all `unreadable` to common tools. */
export const flagBits = { encrypted: 1, descriptor: 8, utf8: 0x800, unreadable: 0x2060 }

/** A 32-bit field holds this when its value is in a ZIP64 record. */
export const inZip64 = 0xffffffff

const extraNames: Record<number, string> = {
  0x0001: 'ZIP64 sizes',
  0x000a: 'NTFS times',
  0x5455: 'Unix times',
  0x7075: 'Unicode name',
  0x7875: 'Unix owner',
  0x9901: 'AES encryption',
}

const two = (value: number): string => String(value).padStart(2, '0')
const inHex = (meaning?: IntegerRule['meaning']): IntegerRule => ({ hex: true, meaning })
const hex = inHex()
const flagRule = inHex(
  flags({ 1: 'encrypted', 8: 'sizes follow the data', 0x40: 'strong encryption', 0x800: 'UTF-8 name' }),
)
const methodRule: IntegerRule = { names: methods }
const time = inHex((time) => `${two(time >> 11)}:${two((time >> 5) & 63)}:${two((time & 31) * 2)}`)
const date = inHex((date) => `${1980 + (date >> 9)}-${two((date >> 5) & 15)}-${two(date & 31)}`)
const attributes = inHex((bits) => (bits >>> 16 ? `Unix mode ${(bits >>> 16).toString(8)}` : undefined))
const version: IntegerRule = { meaning: (value) => `${Math.floor((value & 255) / 10)}.${(value & 255) % 10}` }
const wide: IntegerRule = { meaning: (value) => (value === inZip64 ? 'In ZIP64' : undefined) }

const cp437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0'

/** The format says code page 437 unless a flag is set, but many tools write UTF-8 without the flag. */
const decodeName = (bytes: Buffer): string =>
  isUtf8(bytes)
    ? bytes.toString()
    : bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => cp437[byte.charCodeAt(0) - 0x80])

export const shownName = (name: string): string => printable(name.slice(-256)) || '(no name)'

export const startsWith = ({ reader }: Decoder, offset: number, kind: keyof typeof signatures): boolean =>
  offset >= 0 && hasSignature(reader.bytes(offset, 4), signatures[kind])

function signature(d: Decoder): void {
  d.order = 'little'
  if (d.showing) d.hex('signature', 4)
  else d.skip(4)
}

/** The ZIP64 block holds, in this order, just the values that did not fit. */
function widen(d: Decoder, end: number, header: Header): void {
  const values: number[] = []
  while (values.length < 3 && d.offset + 8 <= end) values.push(d.u64('value'))
  header.zip64 = true
  for (const key of ['size', 'compressedSize', 'localOffset'] as const)
    if (header[key] === inZip64) header[key] = values.shift() ?? inZip64
}

function extraBlock(d: Decoder, limit: number, header: Header): void {
  const id = d.u16('id', hex)
  d.name = extraNames[id] ?? `Extra 0x${hexDigits(id, 4)}`
  const statedEnd = d.u16('size') + d.offset
  const end = Math.min(statedEnd, limit)
  header.hasBadExtra ||= statedEnd > limit
  if (id === 1) widen(d, end, header)
  d.bytes('data', end - d.offset)
}

export function entryHeader(d: Decoder, kind: 'local' | 'central'): Header {
  const { offset } = d
  signature(d)
  if (kind === 'central') d.u16('versionMadeBy', version)
  const needed = d.u16('versionNeeded', version)
  const flags = d.u16('flags', flagRule)
  const method = d.u16('method', methodRule)
  const modified = d.u16('time', time) + 0x10000 * d.u16('date', date)
  const crc = d.u32('crc', hex)
  const compressedSize = d.u32('compressedSize', wide)
  const size = d.u32('size', wide)
  const nameLength = d.u16('nameLength')
  const extraLength = d.u16('extraLength')
  let commentLength = 0
  let localOffset = 0
  if (kind === 'central') {
    commentLength = d.u16('commentLength')
    d.u16('disk')
    d.u16('internalAttributes', hex)
    d.u32('externalAttributes', attributes)
    localOffset = d.u32('localOffset', wide)
  }
  const name = decodeName(d.peek(nameLength))
  d.field('name', nameLength, () => ({ type: 'text', value: shownName(name), raw: name }))
  const end = d.offset + extraLength
  const length = end + commentLength - offset
  const header = {
    offset,
    length,
    name,
    nameRange: d.last,
    version: needed & 255,
    flags,
    method,
    modified,
    crc,
    compressedSize,
    size,
    localOffset,
    zip64: false,
    hasBadExtra: false,
  }
  while (d.offset + 4 <= end) d.group('Extra', (d) => extraBlock(d, end, header))
  d.skip(end - d.offset)
  if (commentLength > 0) d.text('comment', commentLength)
  return header
}

/** Undefined unless a whole header of that kind lies at `offset`. */
export const headerAt = (d: Decoder, offset: number, kind: 'local' | 'central'): Header | undefined =>
  startsWith(d, offset, kind) ? d.probe(offset, (d) => entryHeader(d, kind)) : undefined

/** What follows the data, when the header could not know it. Its signature is optional. */
export function descriptor(d: Decoder, isWide: boolean): Pick<Header, 'crc' | 'compressedSize' | 'size'> {
  const width = isWide ? 8 : 4
  d.order = 'little'
  if (startsWith(d, d.offset, 'descriptor')) d.bytes('signature', 4)
  return {
    crc: d.u32('crc', hex),
    compressedSize: d.uint('compressedSize', width),
    size: d.uint('size', width),
  }
}

export type EndRecord = Record<'disk' | 'entries' | 'directorySize' | 'directoryOffset', number>

/** What both end records say of the directory. */
function totals(d: Decoder, isWide: boolean): EndRecord {
  const [diskWidth, countWidth] = isWide ? [4, 8] : [2, 2]
  const disk = d.uint('disk', diskWidth)
  d.uint('directoryDisk', diskWidth)
  d.uint('entriesOnDisk', countWidth)
  const entries = d.uint('entries', countWidth)
  const place = (name: string): number => (isWide ? d.u64(name) : d.u32(name, wide))
  return { disk, entries, directorySize: place('directorySize'), directoryOffset: place('directoryOffset') }
}

export function endRecord(d: Decoder): EndRecord & { commentLength: number } {
  signature(d)
  return { ...totals(d, false), commentLength: d.u16('commentLength') }
}

export function endRecord64(d: Decoder): EndRecord {
  signature(d)
  d.u64('recordSize')
  d.u16('versionMadeBy', version)
  d.u16('versionNeeded', version)
  return totals(d, true)
}

export function locator(d: Decoder): void {
  signature(d)
  d.u32('disk')
  d.u64('endRecordOffset')
  d.u32('disks')
}
