import { formatOffset, formatSize, plural } from '@shared/display'
import { safeFileName } from '@shared/file-names'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { indexedList, listOf, type Field, type FieldList } from '../../structure/field-list'
import { between, group, tile } from '../../structure/fields'
import type { Struct } from '../../structure/struct'
import { ElfFile, type Section, type Segment, type Table } from './elf-file'
import * as names from './names'

type Facts = Pick<Field, 'name' | 'value' | 'meaning' | 'actions'>

/** NEEDED, SONAME, RPATH and RUNPATH point into the string table. */
const stringTags = [1, 14, 15, 29]

function openActions({ reader }: ElfFile, row: Section | Segment, name: string): Action[] {
  const range = ElfFile.rangeOf(row)
  if (range.length === 0 || rangeEnd(range) > reader.size) return []
  const stream = { owner: 'parsing', name: 'copy', args: [range.offset, range.length] }
  return [{ kind: 'open', label: 'Open contents', stream, tabName: safeFileName(name) }]
}

const placeText = (row: Section | Segment): string => `${formatSize(row.size)} at ${formatOffset(row.offset)}`

const segmentFacts = (file: ElfFile, segment: Segment): Facts => ({
  name: names.segmentTypes[segment.type] ?? `Segment ${segment.index}`,
  value: placeText(segment),
  meaning: names.permissions(segment.flags),
  actions: openActions(file, segment, `segment ${segment.index}`),
})

function sectionFacts(file: ElfFile, section: Section): Facts {
  const name = file.sectionName(section)
  return {
    name,
    value: placeText(section),
    meaning: names.sectionTypes[section.type],
    actions: openActions(file, section, name),
  }
}

/** Records of one layout, `stride` bytes apart, that fill `range`. */
function recordsIn(
  file: ElfFile,
  range: ByteRange,
  layout: Struct<string>,
  stride: number,
  factsOf: (offset: number, index: number) => Facts,
): FieldList {
  const offsetAt = (index: number): number => range.offset + index * stride
  return indexedList(Math.floor(range.length / stride), offsetAt, (index) => {
    const offset = offsetAt(index)
    return group({ ...factsOf(offset, index), offset, length: stride }, () =>
      layout.fields(file.reader, offset),
    )
  })
}

function tableField<Row>(
  file: ElfFile,
  kind: 'segment' | 'section',
  table: Table<Row>,
  factsOf: (row: Row) => Facts,
): Field {
  const range = { offset: table.offset, length: table.rows.length * table.entrySize }
  return {
    name: kind === 'segment' ? 'Segment table' : 'Section table',
    ...range,
    value: plural(table.count, kind),
    children: () =>
      recordsIn(file, range, file.layouts[kind], table.entrySize, (_, index) => factsOf(table.rows[index])),
  }
}

const presentPart = ({ reader }: ElfFile, row: Section | Segment): ByteRange =>
  between(row.offset, Math.min(rangeEnd(ElfFile.rangeOf(row)), reader.size))

function sectionField(file: ElfFile, section: Section): Field {
  const { reader, layouts, sections } = file
  const range = presentPart(file, section)
  const field = { ...sectionFacts(file, section), ...range, value: formatSize(section.size) }
  const linkedString = (offset: number): string => file.string(sections.rows[section.link], offset)
  const symbolFacts = (offset: number, index: number): Facts => {
    const { nameOffset, info } = layouts.symbol.read(reader, offset)!
    return { name: linkedString(nameOffset) || String(index), meaning: names.symbolKind(info) }
  }
  const dynamicFacts = (offset: number): Facts => {
    const { tag, value } = layouts.dynamic.read(reader, offset)!
    return {
      name: names.dynamicTags[tag] ?? formatOffset(tag),
      value: stringTags.includes(tag) ? linkedString(value) : formatOffset(value),
    }
  }
  if (field.meaning === 'SYMTAB' || field.meaning === 'DYNSYM')
    return {
      ...field,
      children: () => recordsIn(file, range, layouts.symbol, layouts.symbol.size, symbolFacts),
    }
  if (field.meaning === 'DYNAMIC')
    return {
      ...field,
      children: () => recordsIn(file, range, layouts.dynamic, layouts.dynamic.size, dynamicFacts),
    }
  return field.name === '.interp' || field.name === '.comment'
    ? { ...field, value: file.string(section, 0) }
    : field
}

/** Sections and segments are two views of the same bytes. The tree shows sections, or segments where there are none. */
export function elfFields(source: Content): FieldList {
  const file = new ElfFile(source)
  const { reader, layouts, segments, sections } = file
  const headerRange = between(0, Math.min(layouts.header.size, source.size))
  const tables = [
    group({ name: 'Header', ...headerRange, value: `${file.bits}-bit, ${file.order}-endian` }, () =>
      layouts.header.fields(reader, 0),
    ),
    tableField(file, 'segment', segments, (segment) => segmentFacts(file, segment)),
    tableField(file, 'section', sections, (section) => sectionFacts(file, section)),
  ]
  // The first segment usually takes in the headers too, so only its remainder shows.
  const headersEnd = segments.offset === headerRange.length ? rangeEnd(tables[1]) : headerRange.length
  const segmentField = (segment: Segment): Field => ({
    ...segmentFacts(file, segment),
    ...between(Math.max(segment.offset, headersEnd), rangeEnd(presentPart(file, segment))),
  })
  const contents =
    sections.rows.length > 1
      ? sections.rows.map((section) => sectionField(file, section))
      : segments.rows.filter(({ type }) => type === 1 || type === 4).map(segmentField)
  return listOf(tile(between(0, source.size), [...tables, ...contents], 'Unused'))
}
