import { printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Struct } from '../../structure/struct'
import { ElfLayouts } from './layouts'

type ValuesOf<Layout> = Layout extends Struct<infer Name> ? Record<Name, number> : never
type Row<Layout> = ValuesOf<Layout> & { at: number; index: number }

export type Segment = Row<ElfLayouts['segment']>
export type Section = Row<ElfLayouts['section']>

/** The range is the one that the header declares. `rows` are those that are in the file. */
export interface Table<Item> extends ByteRange {
  count: number
  entrySize: number
  rows: Item[]
}

export const rowLimit = 200_000
const noBits = 8
const countIsElsewhere = 0xffff
const longestName = 512

export class ElfFile {
  readonly reader: SourceReader
  readonly bits: 32 | 64
  readonly order: 'little' | 'big'
  readonly layouts: ElfLayouts
  /** Null if the file is too short for one. */
  readonly header: ValuesOf<ElfLayouts['header']> | null
  readonly segments: Table<Segment>
  readonly sections: Table<Section>
  readonly namesIndex: number
  /** Names lie far from their tables, so they have a window of their own. */
  private readonly stringReader: SourceReader

  constructor(source: Content) {
    const reader = (this.reader = new SourceReader(source, 16 * 1024))
    this.stringReader = new SourceReader(source, 4096)
    const [wordClass, byteOrder] = reader.bytes(4, 2)
    this.bits = wordClass === 2 ? 64 : 32
    this.order = byteOrder === 2 ? 'big' : 'little'
    const { header, segment, section } = (this.layouts = new ElfLayouts(this.bits === 64 ? 8 : 4, this.order))
    const values = (this.header = header.read(reader, 0))
    // Counts too large for the header are kept in the first section's entry.
    const first = values?.sectionTableOffset ? section.read(reader, values.sectionTableOffset) : null
    const segmentCount = values?.segmentCount === countIsElsewhere ? first?.info : values?.segmentCount
    const sectionCount = values?.sectionCount || first?.size
    this.segments = this.table(segment, values?.segmentTableOffset, segmentCount, values?.segmentEntrySize)
    this.sections = this.table(section, values?.sectionTableOffset, sectionCount, values?.sectionEntrySize)
    this.namesIndex =
      (values?.sectionNamesIndex === countIsElsewhere ? first?.link : values?.sectionNamesIndex) ?? 0
  }

  /** The bytes that a section or segment claims in the file. They may lie outside it. */
  static rangeOf(row: Section | Segment): ByteRange {
    const isEmpty = row.type === 0 || ('link' in row && row.type === noBits)
    return { offset: row.offset, length: isEmpty ? 0 : row.size }
  }

  /** A string of the table that `holder` covers, or '' if there is none there. */
  string(holder: Section | Segment | undefined, offset: number): string {
    if (!holder || offset >= holder.size) return ''
    const bytes = this.stringReader.bytes(holder.offset + offset, Math.min(longestName, holder.size - offset))
    return printable(bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length))
  }

  sectionName({ nameOffset, index }: Section): string {
    return (
      (this.namesIndex > 0 && this.string(this.sections.rows[this.namesIndex], nameOffset)) ||
      `Section ${index}`
    )
  }

  private table<Name extends string>(
    layout: Struct<Name>,
    offset = 0,
    declared = 0,
    entrySize = 0,
  ): Table<Row<Struct<Name>>> {
    const count = offset > 0 ? declared : 0
    const room = entrySize >= layout.size ? Math.floor((this.reader.size - offset) / entrySize) : 0
    const rows = Array.from({ length: Math.min(count, room, rowLimit) }, (_, index) => {
      const at = offset + index * entrySize
      return { ...layout.read(this.reader, at), at, index } as Row<Struct<Name>>
    })
    return { offset, length: count * entrySize, count, entrySize, rows }
  }
}
