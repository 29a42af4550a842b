import { formatCount, formatOffset, formatSize, plural, printable } from '@shared/display'
import { safeFileName } from '@shared/file-names'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import { hexText } from '../../structure/integers'
import * as names from './names'
import * as records from './records'
import type { Header, Row, Section, Segment } from './records'

type Kind = 'segment' | 'section'

const rowLimit = 200_000
const longestName = 512
const countIsElsewhere = 0xffff
const [load, interpreter, note] = [1, 3, 4]
const [stringTable, noBits] = [3, 8]
const needed = 1
/** NEEDED, SONAME, RPATH and RUNPATH point into the string table. */
const stringTags = [needed, 14, 15, 29]

/** The bytes that a section or segment claims in the file. They may lie outside it. */
const rangeOf = (row: Section | Segment): ByteRange => ({
  offset: row.offset,
  length: row.type === 0 || ('link' in row && row.type === noBits) ? 0 : row.size,
})

class Elf {
  readonly segments: Segment[]
  readonly sections: Section[]
  readonly libraries: string[] = []
  /** Where the last thing that the file declares ends. */
  end: number

  /** `head` is the scope that read the header. */
  constructor(
    private readonly file: Decoder,
    private readonly head: Decoder,
    private readonly header: Header,
    private readonly word: number,
  ) {
    const { segments, sections } = header
    // Counts too large for the header are kept in the first section's entry.
    const first = sections.offset ? file.probe(sections.offset, (d) => records.section(d, word)) : undefined
    if (segments.count === countIsElsewhere) segments.count = first?.info ?? 0
    if (header.namesIndex === countIsElsewhere) header.namesIndex = first?.link ?? 0
    sections.count ||= first?.size ?? 0
    this.end = head.offset
    this.segments = this.rows('segment', word === 8 ? 56 : 32, records.segment)
    this.sections = this.rows('section', word === 8 ? 64 : 40, records.section)
  }

  /** A string of the table that `holder` covers, or '' if there is none there. */
  string(holder: Row | undefined, offset: number): string {
    if (!holder || offset >= holder.size) return ''
    const bytes = this.file.reader.bytes(holder.offset + offset, Math.min(longestName, holder.size - offset))
    return printable(bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length))
  }

  tables(): void {
    const { word, header, sections } = this
    this.table('segment', 'Segment table', (d, index) => {
      const segment = records.segment(d, word)
      const entry = between(d.start, d.limit)
      d.describe(() => this.segmentFacts(index))
      this.claim(rangeOf(segment), entry, () => `Segment ${index}`)
      if (segment.type === load && segment.size > segment.memorySize)
        d.error('memory size', entry, `Segment ${index} is larger in the file than in memory.`)
    })
    this.table('section', 'Section table', (d, index) => {
      const range = rangeOf(records.section(d, word))
      d.describe(() => this.sectionFacts(index))
      this.claim(range, between(d.start, d.limit), () => `The section "${this.sectionName(index)}"`)
    })
    const isWhole = sections.length > 0 && sections.length === header.sections.count
    if (isWhole && header.namesIndex > 0 && sections[header.namesIndex]?.type !== stringTable) {
      const message = 'The section names should be in a string table, and are not.'
      this.file.error('names', this.head.placeOf('sectionNamesIndex'), message)
    }
  }

  /** Sections and segments are two views of the same bytes. The tree shows sections, or segments where there are none. */
  contents(): void {
    const { file, head, header, segments, sections } = this
    for (const [index, section] of sections.entries()) {
      const { offset, length } = rangeOf(section)
      if (length > 0 && offset < file.limit && sections.length > 1)
        file.at(offset, (d) => this.section(d, index, Math.min(length, d.left)))
    }
    if (sections.length > 1) return
    // The first segment usually takes in the headers too, so only its remainder shows.
    const { offset, entrySize } = header.segments
    const headersEnd = head.offset + (offset === head.offset ? segments.length * entrySize : 0)
    for (const [index, segment] of segments.entries()) {
      const range = between(
        Math.max(segment.offset, headersEnd),
        Math.min(segment.offset + segment.size, file.limit),
      )
      if (file.showing && range.length > 0 && [load, note].includes(segment.type))
        file.add({ ...this.segmentFacts(index), ...range })
    }
  }

  private section(d: Decoder, index: number, length: number): void {
    const { word, sections, libraries } = this
    const section = sections[index]
    const linkedString = (offset: number): string => this.string(sections[section.link], offset)
    const facts = (): Partial<Field> => {
      const own = this.sectionFacts(index)
      const isText = own.name === '.interp' || own.name === '.comment'
      return { ...own, value: isText ? this.string(section, 0) : formatSize(section.size) }
    }
    const entries = (size: number, item: (d: Decoder, index: number) => void): void =>
      d.part(
        'entries',
        length,
        (d) => d.array(Math.floor(length / size), size, item),
        () => ({ ...facts(), isArray: true }),
      )
    const type = names.sectionTypes[section.type]
    if (type === 'DYNAMIC') {
      let hasEnded = !d.checking || libraries.length > 0
      entries(2 * word, (d, index) => {
        const { tag, value } = records.dynamicEntry(d, word)
        hasEnded ||= tag === 0 || index === 1024
        if (tag === needed && !hasEnded) libraries.push(linkedString(value))
        d.describe(() => ({
          name: names.dynamicTags[tag] ?? formatOffset(tag),
          value: stringTags.includes(tag) ? linkedString(value) : formatOffset(value),
        }))
      })
    } else if (d.showing && (type === 'SYMTAB' || type === 'DYNSYM')) {
      entries(word === 8 ? 24 : 16, (d, index) => {
        const { nameOffset, info } = records.symbol(d, word)
        d.describe(() => ({
          name: linkedString(nameOffset) || String(index),
          meaning: names.symbolKind(info),
        }))
      })
    } else d.field('contents', length, facts)
  }

  /** The rows that are in the file. They name each other, so all are read before any is shown. */
  private rows<Item>(kind: Kind, size: number, read: (d: Decoder, word: number) => Item): Item[] {
    const { file, head, word } = this
    const table = this.header[`${kind}s`]
    if (table.offset === 0) table.count = 0
    const { offset, entrySize, count } = table
    const range = { offset, length: count * entrySize }
    this.claim(range, head.placeOf(`${kind}TableOffset`), () => `The ${kind} table`)
    if (count > 0 && entrySize < size)
      file.error(
        'entry size',
        head.placeOf(`${kind}EntrySize`),
        `Entries of the ${kind} table should be ${size} bytes.`,
      )
    const length = Math.min(
      count,
      entrySize < size ? 0 : Math.floor((file.limit - offset) / entrySize),
      rowLimit,
    )
    if (length === rowLimit)
      file.info('rows', range, `Only the first ${formatCount(rowLimit)} ${kind}s are read.`)
    return Array.from({ length }, (_, index) => file.probe(offset + index * entrySize, (d) => read(d, word))!)
  }

  private table(kind: Kind, name: string, item: (d: Decoder, index: number) => void): void {
    const { offset, entrySize, count } = this.header[`${kind}s`]
    const { length } = this[`${kind}s`]
    if (length > 0)
      this.file.at(offset, (d) =>
        d.table(name, length, entrySize, item, () => ({ value: plural(count, kind) })),
      )
  }

  private claim(range: ByteRange, pointer: ByteRange, name: () => string): void {
    if (range.length === 0) return
    this.end = Math.max(this.end, rangeEnd(range))
    const over = rangeEnd(range) - this.file.limit
    const message = (): string =>
      `${name()} ends ${formatSize(over)} past the end of the file, which may be truncated.`
    if (over > 0) this.file.error('outside', pointer, message)
  }

  private sectionName(index: number): string {
    const { sections, header } = this
    const name = header.namesIndex > 0 && this.string(sections[header.namesIndex], sections[index].nameOffset)
    return name || `Section ${index}`
  }

  private sectionFacts(index: number): Omit<Field, keyof ByteRange> {
    const [section, name] = [this.sections[index], this.sectionName(index)]
    return { name, meaning: names.sectionTypes[section.type], ...this.placeFacts(section, name) }
  }

  private segmentFacts(index: number): Omit<Field, keyof ByteRange> {
    const segment = this.segments[index]
    const name = names.segmentTypes[segment.type] ?? `Segment ${index}`
    return {
      name,
      meaning: names.permissions(segment.flags),
      ...this.placeFacts(segment, `segment ${index}`),
    }
  }

  private placeFacts(row: Section | Segment, name: string): Pick<Field, 'value' | 'actions'> {
    const { offset, length } = rangeOf(row)
    const stream = { owner: 'parsing', name: 'copy', args: [offset, length] }
    const opens = length > 0 && offset + length <= this.file.limit
    return {
      value: `${formatSize(row.size)} at ${formatOffset(row.offset)}`,
      actions: opens ? [{ kind: 'open', label: 'Open contents', stream, tabName: safeFileName(name) }] : [],
    }
  }
}

export function decodeElf(d: Decoder): void {
  const [wordClass, byteOrder] = d.reader.bytes(4, 2)
  const bits = wordClass === 2 ? 64 : 32
  d.order = byteOrder === 2 ? 'big' : 'little'
  d.gapName = 'Unused'
  if (d.peek(4).toString('latin1') !== '\x7fELF')
    d.error('signature', between(0, 4), 'An ELF file starts with 7F and "ELF", and this does not.')
  const [head, header] = d.group('Header', (d) => {
    d.called = 'its header'
    d.describe(() => ({ value: `${bits}-bit, ${d.order}-endian` }))
    return [d, records.header(d, bits / 8)] as const
  })
  if (wordClass !== 1 && wordClass !== 2)
    d.error('class', head.placeOf('class'), 'The class should be 1 (32-bit) or 2 (64-bit).')
  if (byteOrder !== 1 && byteOrder !== 2)
    d.error('order', head.placeOf('byteOrder'), 'The byte order should be 1 (little) or 2 (big).')
  // Carving takes no chances with these.
  const doubt = d.measuring ? 'error' : 'warning'
  if (header.version !== 1) d.problem(doubt, 'version', head.placeOf('version'), 'The version should be 1.')
  if (header.headerSize !== d.offset)
    d.problem(doubt, 'header size', head.placeOf('headerSize'), `The header size should be ${d.offset}.`)

  const elf = new Elf(d, head, header, bits / 8)
  elf.tables()
  elf.contents()
  const [segments, sections] = [header.segments.count, header.sections.count]
  if (segments + sections > 0) d.markEnd(elf.end)
  // Installers, signed modules and AppImages append their payloads on purpose.
  const rest = between(elf.end, d.limit)
  if (rest.length > 0 && !d.hasError)
    d.info(
      'trailing',
      rest,
      `The file goes on for ${formatSize(rest.length)} after its last section and segment.`,
    )
  const machine = names.machines[header.machine] ?? `machine ${header.machine}`
  d.report.headline = `${machine}, ${bits}-bit`
  d.report.summary = {
    bits,
    byteOrder: d.order,
    type: names.fileTypes[header.type] ?? formatOffset(header.type),
    machine,
    entry: hexText(header.entry, 64),
    segments,
    sections,
    interpreter:
      elf.string(
        elf.segments.find(({ type }) => type === interpreter),
        0,
      ) || null,
    libraries: elf.libraries,
  }
}
