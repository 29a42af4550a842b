import { UserError } from '@shared/errors'
import { between, rangeEnd } from '@shared/range'
import type { Json } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import { inputOf, skimmerFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger } from '../../structure/integers'
import { centralHeaders, endSize, findDirectory } from './directory'
import { couldWrap, quoted, readData } from './extract'
import { headerAt, inZip64, signatures, type Header } from './records'
import { wholeEntries } from './salvage'

// The fixes that write a central directory.

const version64 = 45

const numbers = (size: number, ...values: number[]): Buffer =>
  Buffer.concat(values.map((value) => encodeInteger(Math.min(value, 256 ** size - 1), size, 'little')))

const record = (kind: keyof typeof signatures, ...parts: Buffer[]): Buffer =>
  Buffer.concat([Buffer.from(signatures[kind], 'latin1'), ...parts])

export const endRecordFor = (entries: number, size: number, offset: number, commentLength = 0): Buffer =>
  record('end', numbers(2, 0, 0, entries, entries), numbers(4, size, offset), numbers(2, commentLength))

/** A central header repeats the local one, from its version to its lengths, and has the true CRC and sizes. */
function centralHeaderFor({ reader }: Decoder, header: Header): Buffer {
  const local = reader.bytes(header.offset, header.length)
  return record(
    'central',
    local.subarray(4, 6),
    local.subarray(4, 14),
    numbers(4, header.crc, header.compressedSize, header.size),
    local.subarray(26, 30),
    Buffer.alloc(10),
    numbers(4, header.offset),
    local.subarray(30, header.hasBadExtra ? 30 + header.nameRange.length : undefined),
  ).fill(0, 30, header.hasBadExtra ? 32 : 30)
}

/**
 * Appends a directory of the whole entries, but for those at the offsets in `args`. It drops nothing: what is left of
 * any other entry stays, unlisted.
 */
export function* rebuildDirectory(
  source: Content,
  args: Json | undefined,
  control: Control,
): Generator<Patch> {
  const d = skimmerFor(inputOf(source, control))
  const damaged = new Set(Array.isArray(args) ? args : [])
  const end = between(source.size, source.size)
  let entries = 0
  let size = 0
  for (const { header, central } of wholeEntries(d)) {
    if (damaged.has(header.offset)) continue
    // Only a central header has the permissions, and says what is a link.
    const bytes = central ? d.reader.bytes(central.offset, central.length) : centralHeaderFor(d, header)
    entries++
    size += bytes.length
    yield { ...end, bytes }
  }
  yield { ...end, bytes: endRecordFor(entries, size, source.size) }
}

/** Only inflating tells how many times an entry's size has wrapped. */
function fullSize(d: Decoder, central: Header): number {
  if (!couldWrap(central)) return central.size
  const local = headerAt(d, central.localOffset, 'local')
  const data = local && readData(d, 8, { offset: rangeEnd(local), length: central.compressedSize }, Infinity)
  if (data?.outcome === 'complete' && data.crc === central.crc) return data.size
  throw new UserError(`The directory cannot be rewritten: the data of ${quoted(central)} is damaged.`)
}

function widened(d: Decoder, central: Header): Buffer {
  const bytes = Buffer.from(d.reader.bytes(central.offset, central.length))
  const values = [fullSize(d, central), central.compressedSize, central.localOffset]
  if (values.every((value) => value < inZip64)) return bytes
  const extra = Buffer.concat([numbers(2, 1, 24), numbers(8, ...values)])
  const nameEnd = rangeEnd(central.nameRange) - central.offset
  bytes[6] = Math.max(central.version, version64)
  bytes.fill(0xff, 20, 28).fill(0xff, 42, 46)
  bytes.writeUInt16LE(bytes.readUInt16LE(30) + extra.length, 30)
  return Buffer.concat([bytes.subarray(0, nameEnd), extra, bytes.subarray(nameEnd)])
}

/** Replaces a directory whose numbers wrap at 4 GiB with one in ZIP64. The comment stays. */
export function* widenDirectory(source: Content, control: Control): Generator<Patch> {
  const d = skimmerFor(inputOf(source, control))
  const directory = findDirectory(d)
  if (!directory?.isWrapped) throw new UserError('That action does not fit this version of the file.')
  const { offset, end } = directory
  let entries = 0
  let size = 0
  for (const central of centralHeaders(d, directory)) {
    const bytes = widened(d, central)
    entries++
    size += bytes.length
    yield { offset: central.offset, length: central.length, bytes }
  }
  const totals = numbers(8, entries, entries, size, offset)
  const bytes = Buffer.concat([
    record('end64', numbers(8, 44), numbers(2, version64, version64), numbers(4, 0, 0), totals),
    record('locator', numbers(4, 0), numbers(8, offset + size), numbers(4, 1)),
    endRecordFor(entries, size, offset, end.length - endSize),
  ])
  yield { offset: end.offset, length: endSize, bytes }
}
