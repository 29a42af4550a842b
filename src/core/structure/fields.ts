import { formatSize, hexDigits, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { SourceReader } from '../bytes/source-reader'
import { listOf, type Field } from './field-list'

export { between }

// These give arrays, which are empty for an empty range, so that they can be spread into a list.

/** Bytes that are not broken down further. */
export const dataField = (name: string, range: ByteRange): Field[] =>
  range.length > 0 ? [{ name, ...range, value: formatSize(range.length) }] : []

const shownTextLength = 512

/** Text for display: cut to a line or so, and with its control characters escaped. */
export function textAt(reader: SourceReader, range: ByteRange, encoding: BufferEncoding = 'utf8'): string {
  const text = reader.bytes(range.offset, Math.min(range.length, shownTextLength)).toString(encoding)
  return printable(text.replace(/\0+$/, '')) + (range.length > shownTextLength ? '…' : '')
}

export const textField = (
  name: string,
  reader: SourceReader,
  range: ByteRange,
  encoding?: BufferEncoding,
): Field[] =>
  range.length > 0 ? [{ name, ...range, type: 'text', value: textAt(reader, range, encoding) }] : []

export function colorField(name: string, reader: SourceReader, offset: number): Field {
  const color = `#${hexDigits(reader.bytes(offset, 3).readUIntBE(0, 3), 6)}`
  return { name, offset, length: 3, type: 'rgb', value: color, swatch: color }
}

/**
 * Makes fields that a damaged file placed fit for the tree: in order, within `range` and not overlapping. Bytes
 * that none of them claims become fields called `gapName`.
 */
export function tile(range: ByteRange, fields: Field[], gapName = 'data'): Field[] {
  const tiles: Field[] = []
  let covered = range.offset
  for (const field of fields.toSorted((a, b) => a.offset - b.offset)) {
    if (field.offset < covered || field.length === 0 || rangeEnd(field) > rangeEnd(range)) continue
    tiles.push(...dataField(gapName, between(covered, field.offset)), field)
    covered = rangeEnd(field)
  }
  return [...tiles, ...dataField(gapName, between(covered, rangeEnd(range)))]
}

/** A field whose children are made on demand, and tile it. */
export const group = (facts: Field, children: () => Field[], gapName?: string): Field => ({
  ...facts,
  children: () => listOf(tile(facts, children(), gapName)),
})
