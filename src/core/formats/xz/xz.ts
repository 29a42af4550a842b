import { createHash } from 'node:crypto'
import { crc32 } from 'node:zlib'
import { createCRC64, type IHasher } from 'hash-wasm'
import { formatSize, plural } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger } from '../../structure/integers'
import { hasSignature } from '../../structure/probe'
import { ending, type Output, type Unwrap } from '../compressed/output'
import { crcOver, sealWith } from '../media/checksums'
import { filterNames, lzma2Id, unfilterFor } from './filters'
import { Lzma2 } from './lzma2'

const signature = '\xfd7zXZ\0'
const dictionaryLimit = 256 * 2 ** 20
const checkNames: Record<number, string> = { 0: 'None', 1: 'CRC-32', 4: 'CRC-64', 10: 'SHA-256' }
const zero = { min: 0, max: 0 }

interface Run {
  output: Output
  crc64: IHasher
  /** Kept from block to block, for its window. */
  lzma?: Lzma2
  streams: number
  blocks: number
}

interface BlockHeader {
  packedSize?: number
  size?: number
  filters: { id: number; properties: Buffer }[]
}

/** `digest` gives the bytes as a block stores them. */
type Checksum = { update(bytes: Uint8Array): unknown; digest(): Uint8Array }

function checksumFor(check: number, { crc64 }: Run): Checksum | undefined {
  let crc = 0
  if (check === 1)
    return { update: (bytes) => (crc = crc32(bytes, crc)), digest: () => encodeInteger(crc, 4, 'little') }
  if (check === 10) return createHash('sha256')
  if (check !== 4) return undefined
  crc64.init()
  return {
    update: (bytes) => crc64.update(bytes),
    digest: () => Buffer.from(crc64.digest('hex'), 'hex').reverse(),
  }
}

const dictionarySize = (code: number): number => (2 + (code & 1)) * 2 ** (11 + (code >> 1))

/** Seven bits a byte, lowest first. */
function varint(d: Decoder, name: string, meaning?: (value: number) => string | undefined): number {
  const bytes = d.peek(9)
  const length = bytes.findIndex((byte) => byte < 0x80) + 1
  if (length === 0 && bytes.length === 9)
    d.stop('number', between(d.offset, d.offset + 9), `The ${name} has no end.`)
  const value = bytes.subarray(0, length).reduceRight((sum, byte) => 128 * sum + (byte & 127), 0)
  d.field(name, length || 9, () => ({
    type: 'varint',
    value: String(value),
    raw: value,
    meaning: meaning?.(value),
  }))
  return value
}

function padding(d: Decoder, length: number): void {
  if (d.hex('padding', length).some(Boolean)) d.error('padding', d.last, 'This padding should be zeros.')
}

/** Reads the CRC of `covered`, which then follows edits in this scope. */
function crcOf(d: Decoder, covered: ByteRange, what: string): void {
  const stored = d.u32('crc', { hex: true })
  if (d.showing) sealWith(d, d.last, 'little', covered, crc32)
  else if (d.checking && crcOver(d, covered, crc32) !== stored)
    d.error('crc', d.last, `The ${what} does not match its CRC.`)
}

function streamFlags(d: Decoder): number {
  d.u8('reserved', zero)
  return d.u8('check', { names: checkNames, min: 0, max: 15 })
}

function blockHeader(d: Decoder): BlockHeader {
  const crcAt = d.start + 4 * d.u8('headerSize', { meaning: (value) => plural(4 * value + 4, 'byte') })
  const count = d.bits('filterCount', 2, { meaning: (value) => plural(value + 1, 'filter') }) + 1
  d.bits('reserved', 4, zero)
  const [hasPackedSize, hasSize] = [d.bits('hasCompressedSize', 1), d.bits('hasSize', 1)]
  const packedSize = hasPackedSize ? varint(d, 'compressedSize') : undefined
  const size = hasSize ? varint(d, 'size') : undefined
  const filters = Array.from({ length: count }, () =>
    d.group('Filter', (d) => {
      const id = varint(d, 'id', (id) => filterNames[id])
      const length = varint(d, 'propertiesSize')
      if (d.offset + length > crcAt) d.stop('header', d.range, 'This filter does not fit its block header.')
      const properties = d.peek(length)
      if (id === lzma2Id && length === 1)
        d.u8('dictionary', { max: 40, meaning: (code) => formatSize(dictionarySize(code)) })
      else d.hex('properties', length)
      d.describe(() => ({ value: filterNames[id] }))
      return { id, properties }
    }),
  )
  padding(d, crcAt - d.offset)
  crcOf(d, d.range, 'block header')
  return { packedSize, size, filters }
}

/** Gives what takes each piece of a block's LZMA2 output. */
function startDecoding(
  d: Decoder,
  { filters }: BlockHeader,
  run: Run,
  checksum?: Checksum,
): (bytes: Uint8Array, isLast: boolean) => void {
  const { output } = run
  const last = filters.at(-1)!
  const unfilters = filters.slice(0, -1).map(({ id, properties }) => unfilterFor(id, properties))
  const unknown = filters[unfilters.indexOf(undefined)]?.id
  const size = dictionarySize(last.properties[0])
  if (last.id !== lzma2Id || last.properties.length !== 1)
    d.stop('filter', d.range, "A block's last filter must be LZMA2.")
  if (unknown !== undefined)
    output.giveUp(
      d,
      d.range,
      `This block uses the filter ${filterNames[unknown] ?? unknown}, which is not decoded here.`,
    )
  else if (size > dictionaryLimit)
    output.giveUp(
      d,
      d.range,
      `This block needs a dictionary of ${formatSize(size)}, and ${formatSize(dictionaryLimit)} is the most that is decoded here.`,
    )
  else if (run.lzma?.dictionarySize !== size) run.lzma = new Lzma2(size)
  run.lzma?.startBlock()
  return (bytes, isLast) => {
    const plain = unfilters.reduceRight((bytes, unfilter) => unfilter!(bytes, isLast), bytes)
    checksum?.update(plain)
    output.write(plain)
  }
}

const chunkKind = (control: number): string =>
  control < 0x80
    ? (['End', 'Stored, new dictionary', 'Stored'][control] ?? 'not allowed')
    : `LZMA${['', ', new state', ', new properties', ', new dictionary'][(control >> 5) & 3]}`

/** Gives the size of the block's contents. Each chunk states its sizes, so they are walked without decoding. */
function chunks(d: Decoder, run: Run, deliver?: ReturnType<typeof startDecoding>): number {
  let total = 0
  d.order = 'big'
  d.describe(() => ({ value: formatSize(d.range.length), actions: run.output.actions }))
  d.repeat((d, index) => {
    const control = d.u8('control', { hex: true, meaning: chunkKind })
    if (control === 0) {
      run.output.attempt(d, d.range, () => deliver?.(new Uint8Array(0), true))
      return 'last'
    }
    d.name = `Chunk ${index + 1}`
    if (control > 2 && control < 0x80)
      d.stop('chunk', d.last, 'The compressed data is damaged: no chunk starts so.')
    const high = control < 0x80 ? 0 : (control & 31) << 16
    const size = high + 1 + d.u16('size', { meaning: (low) => plural(high + low + 1, 'byte') })
    const length =
      control < 0x80 ? size : 1 + d.u16('compressedSize', { meaning: (value) => plural(value + 1, 'byte') })
    const properties = control >= 0xc0 ? d.u8('properties') : undefined
    d.bytes('data', length)
    total += size
    run.output.attempt(d, d.range, () =>
      deliver?.(run.lzma!.chunk(control, properties, d.reader.bytes(d.offset - length, length), size), false),
    )
  }, Infinity)
  return total
}

/** Gives the block's two sizes, as the index should have them. */
function block(d: Decoder, check: number, run: Run): string {
  const header = d.group('Header', blockHeader)
  const isWanted = run.output.isWanted(d)
  const checksum = isWanted ? checksumFor(check, run) : undefined
  const deliver = isWanted ? startDecoding(d, header, run, checksum) : undefined
  const start = d.offset
  if (d.left === 0) d.cut('compressedData')
  const size = d.group('compressedData', (d) => chunks(d, run, deliver))
  if ((header.size ?? size) !== size || (header.packedSize ?? d.offset - start) !== d.offset - start)
    d.error('size', between(d.start, start), 'The sizes in this block header are not those of its data.')
  const checkSize = check && 4 << Math.floor(((check & 15) - 1) / 3)
  const unpadded = d.range.length + checkSize
  padding(d, -d.range.length & 3)
  const stored = d.hex('check', Math.max(0, checkSize))
  if (checksum && run.output.isWanted(d) && !stored.equals(checksum.digest()))
    d.error('check', d.last, `The data or its ${checkNames[check]} is damaged: they do not match.`)
  return `${unpadded},${size};`
}

/** Gives a CRC of the records, which the blocks should give too. */
function index(d: Decoder): number {
  let records = 0
  d.u8('indicator')
  d.repeat(
    (d, index) => {
      d.name = `Block ${index + 1}`
      records = crc32(`${varint(d, 'unpaddedSize')},${varint(d, 'size')};`, records)
    },
    varint(d, 'count'),
  )
  padding(d, -d.range.length & 3)
  crcOf(d, d.range, 'index')
  return records
}

function stream(d: Decoder, run: Run): void {
  const check = d.group('Header', (d) => {
    d.hex('signature', signature.length)
    const check = streamFlags(d)
    crcOf(d, between(d.offset - 2, d.offset), 'stream header')
    return check
  })
  if (run.streams++ === 0) d.report.summary = { check: checkNames[check] ?? check }
  if (check === 0 || !checkNames[check])
    d.info('unchecked', d.range, 'This stream has no checksum that we know, so damage to it may not show.')
  let blocks = 0
  d.repeat((d, index) => {
    if (d.peek(1)[0] === 0) return 'none'
    d.name = `Block ${index + 1}`
    run.blocks++
    blocks = crc32(block(d, check, run), blocks)
  })
  const start = d.offset
  const records = d.group('Index', index)
  const indexRange = between(start, d.offset)
  if (records !== blocks)
    d.error('index', indexRange, 'The index does not list the sizes that the blocks have.')
  d.group('Footer', (d) => {
    if (d.left < 12) d.cut('fields')
    crcOf(d, { offset: d.offset + 4, length: 6 }, 'footer')
    if (
      4 * d.u32('backwardSize', { meaning: (value) => plural(4 * value + 4, 'byte') }) + 4 !==
      indexRange.length
    )
      d.error('footer', d.last, 'The footer does not give the size of the index.')
    if (streamFlags(d) !== check)
      d.error('footer', d.last, 'The header and the footer name different checks.')
    d.magic('signature', 'YZ')
  })
  d.markEnd()
}

/** Zeros may follow a stream, in fours. */
function streamPadding(d: Decoder): void {
  let end = d.offset
  for (; end + 4 <= d.limit && d.reader.uint(end, 4, true) === 0; end += 4)
    if ((end - d.offset) % 65_536 === 0) d.control.checkCancelled()
  d.bytes('Padding', end - d.offset)
}

export async function loadXz(): Promise<Unwrap> {
  const crc64 = await createCRC64()
  return (d, output) => {
    const run: Run = { output, crc64, streams: 0, blocks: 0 }
    d.order = 'little'
    d.gapName = 'Trailing data'
    d.repeatToEnd(
      (d) => {
        if (!hasSignature(d.peek(signature.length), signature))
          return d.offset > 0 ? streamPadding(d) : 'none'
        d.name = 'Stream'
        stream(d, run)
      },
      (d) => ending(d, 'stream of XZ', signature),
    )
    d.report.summary = { streams: run.streams, blocks: run.blocks, ...d.report.summary }
  }
}
