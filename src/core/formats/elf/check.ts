import { formatCount, formatOffset, formatSize } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { between } from '../../structure/fields'
import { Findings } from '../../structure/problems'
import { ElfFile, rowLimit, type Table } from './elf-file'
import { fileTypes, machines } from './names'

const [load, interpreter] = [1, 3]
const [stringTable, dynamicSection] = [3, 6]

/** Checks that all lies within the file, and gives where the last of it ends. */
function checkLayout(file: ElfFile, findings: Findings): number {
  const { reader, layouts, header, segments, sections, namesIndex } = file
  const [magic, wordClass, byteOrder] = [reader.bytes(0, 4).toString('latin1'), ...reader.bytes(4, 2)]
  if (magic !== '\x7fELF')
    findings.error(between(0, 4), 'An ELF file starts with 7F and "ELF", and this does not.')
  if (!header) {
    findings.error(between(0, reader.size), 'The file is truncated within its header.')
    return reader.size
  }
  if (wordClass !== 1 && wordClass !== 2)
    findings.error(between(4, 5), 'The class should be 1 (32-bit) or 2 (64-bit).')
  if (byteOrder !== 1 && byteOrder !== 2)
    findings.error(between(5, 6), 'The byte order should be 1 (little) or 2 (big).')
  if (header.version !== 1) findings.warning(layouts.header.rangeOf('version', 0), 'The version should be 1.')
  if (header.headerSize !== layouts.header.size)
    findings.warning(
      layouts.header.rangeOf('headerSize', 0),
      `The header size should be ${layouts.header.size}.`,
    )

  let end = layouts.header.size
  function claim(range: ByteRange, pointer: ByteRange, name: () => string): void {
    if (range.length === 0) return
    end = Math.max(end, rangeEnd(range))
    if (rangeEnd(range) > reader.size)
      findings.error(
        pointer,
        `${name()} ends ${formatSize(rangeEnd(range) - reader.size)} past the end of the file, which may be truncated.`,
      )
  }
  const tables: [Table<unknown>, 'segment' | 'section'][] = [
    [segments, 'segment'],
    [sections, 'section'],
  ]
  for (const [table, kind] of tables) {
    claim(table, layouts.header.rangeOf(`${kind}TableOffset`, 0), () => `The ${kind} table`)
    if (table.count > 0 && table.entrySize < layouts[kind].size)
      findings.error(
        layouts.header.rangeOf(`${kind}EntrySize`, 0),
        `Entries of the ${kind} table should be ${layouts[kind].size} bytes.`,
      )
    if (table.rows.length === rowLimit)
      findings.info(table, `Only the first ${formatCount(rowLimit)} ${kind}s are read.`)
  }
  for (const segment of segments.rows) {
    const entry = { offset: segment.at, length: segments.entrySize }
    claim(ElfFile.rangeOf(segment), entry, () => `Segment ${segment.index}`)
    if (segment.type === load && segment.size > segment.memorySize)
      findings.error(entry, `Segment ${segment.index} is larger in the file than in memory.`)
  }
  for (const section of sections.rows)
    claim(
      ElfFile.rangeOf(section),
      { offset: section.at, length: sections.entrySize },
      () => `The section "${file.sectionName(section)}"`,
    )
  if (
    namesIndex > 0 &&
    sections.rows.length === sections.count &&
    sections.count > 0 &&
    sections.rows[namesIndex]?.type !== stringTable
  )
    findings.error(
      layouts.header.rangeOf('sectionNamesIndex', 0),
      'The section names should be in a string table, and are not.',
    )
  return end
}

function neededLibraries(file: ElfFile): string[] {
  const { rows } = file.sections
  const section = rows.find(({ type }) => type === dynamicSection)
  const layout = file.layouts.dynamic
  const libraries: string[] = []
  for (let at = 0; section && at < Math.min(section.size, 1024 * layout.size); at += layout.size) {
    const entry = layout.read(file.reader, section.offset + at)
    if (!entry?.tag) break
    if (entry.tag === 1) libraries.push(file.string(rows[section.link], entry.value))
  }
  return libraries
}

export function checkElf(source: Content): Report {
  const file = new ElfFile(source)
  const findings = new Findings(source.size)
  const end = checkLayout(file, findings)
  // Installers, signed modules and AppImages append their payloads on purpose.
  if (end < source.size && !findings.hasError)
    findings.info(
      between(end, source.size),
      `The file goes on for ${formatSize(source.size - end)} after its last section and segment.`,
    )
  const { header, bits, order, segments, sections } = file
  if (!header) return { headline: '', summary: {}, problems: findings.toArray() }
  const machine = machines[header.machine] ?? `machine ${header.machine}`
  const entry = file.layouts.header.fields(file.reader, 0).find(({ name }) => name === 'entry')?.value
  return {
    headline: `${machine}, ${bits}-bit`,
    summary: {
      bits,
      byteOrder: order,
      type: fileTypes[header.type] ?? formatOffset(header.type),
      machine,
      entry: entry?.replace(/^0x0+(?=.)/, '0x') ?? null,
      segments: segments.count,
      sections: sections.count,
      interpreter:
        file.string(
          segments.rows.find(({ type }) => type === interpreter),
          0,
        ) || null,
      libraries: neededLibraries(file),
    },
    problems: findings.toArray(),
  }
}

export function elfExtent(source: Content): number | null {
  const file = new ElfFile(source)
  const { header, layouts, segments, sections } = file
  if (
    header?.version !== 1 ||
    header.headerSize !== layouts.header.size ||
    segments.count + sections.count === 0
  )
    return null
  const findings = new Findings(source.size)
  const end = checkLayout(file, findings)
  return findings.hasError ? null : end
}
