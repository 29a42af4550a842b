import { printable } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import { viewOf } from '@shared/values/numbers'
import { chunksSync } from '../../bytes/byte-source'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger } from '../../structure/integers'

export interface Table extends ByteRange {
  tag: string
  checksum: number
  /** Its record in the directory. */
  entry: ByteRange
}

export const versions: Record<number, string | undefined> = {
  0x10000: 'TrueType',
  0x4f54544f: 'CFF',
  0x74727565: 'Apple TrueType',
}
const tableLimit = 512
/** What all the words of a single font add up to. */
export const fontSum = 0xb1b0afba

export function directory(d: Decoder): Table[] {
  d.called = 'its table directory'
  d.u32('version', { hex: true, names: versions, onlyNamed: true })
  const length = Math.min(d.u16('tableCount', { min: 1, max: tableLimit }), tableLimit)
  for (const name of ['searchRange', 'entrySelector', 'rangeShift']) d.u16(name)
  return Array.from({ length }, () =>
    d.group('Table', (d) => {
      const tag = (d.name = printable(d.tag('tag', 4)))
      return {
        tag,
        checksum: d.u32('checksum', { hex: true }),
        offset: d.u32('offset', { hex: true }),
        length: d.u32('length'),
        entry: d.range,
      }
    }),
  )
}

/** The sum of big-endian words, for bytes that start `phase` bytes into one. */
function wordSum(bytes: Uint8Array, phase: number): number {
  const view = viewOf(bytes)
  let sum = 0
  for (let at = 0; at < bytes.length;) {
    const place = (phase + at) % 4
    const isWhole = place === 0 && at + 4 <= bytes.length
    sum = (sum + (isWhole ? view.getUint32(at) : bytes[at] << (24 - 8 * place))) >>> 0
    at += isWhole ? 4 : 1
  }
  return sum
}

export function sumOf(d: Decoder, range: ByteRange): number {
  let sum = 0
  for (const { bytes, offset } of chunksSync(d.source, range)) {
    d.control.progress(offset, d.source.size)
    sum = (sum + wordSum(bytes, offset - range.offset)) >>> 0
  }
  return sum
}

/** Moves each checksum by what the edit adds, so that a wrong one stays wrong. A collection has no sum of its own. */
export function withChecksums(d: Decoder, tables: Table[], isCollection: boolean, [edit]: Patch[]): Patch[] {
  const added = ({ offset, length, bytes }: Patch, origin = 0): number =>
    wordSum(bytes, offset - origin) - wordSum(d.reader.bytes(offset, length), offset - origin)
  const moved = (offset: number, by: number): Patch => ({
    offset,
    length: 4,
    bytes: encodeInteger((d.reader.uint(offset, 4, false) + by) >>> 0, 4, 'big'),
  })
  const head = tables.find(
    (table) => table.tag === 'head' && table.length >= 12 && rangeEnd(table) <= d.limit,
  )
  if (head && edit.offset === head.offset + 8) return [edit]
  const patches = [edit]
  for (const table of tables)
    if (edit.offset >= table.offset && rangeEnd(edit) <= rangeEnd(table))
      patches.push(moved(table.entry.offset + 4, added(edit, table.offset)))
  if (head && !isCollection)
    patches.push(moved(head.offset + 8, -patches.reduce((sum, patch) => sum + added(patch), 0)))
  patches.sort((a, b) => a.offset - b.offset)
  // In a damaged font, a table may lie over the directory.
  return patches.every((patch, index) => index === 0 || patch.offset >= rangeEnd(patches[index - 1]))
    ? patches
    : [edit]
}
