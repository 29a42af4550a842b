import { formatSize, hexDigits, plural, printable } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import { unsupervised, type Control } from '../../jobs/job'
import { chainLists, indexedList, listOf, type Field, type FieldList } from '../../structure/field-list'
import { between, dataField, group, textField, tile } from '../../structure/fields'
import { recordList, records } from '../../structure/record-list'
import { Struct, uint } from '../../structure/struct'
import { findDirectory, type Directory } from './directory'
import { extraBlocks, headerAt, startsWith, type Header } from './entry'
import { openAction } from './extract'
import * as zip from './records'
import { firstEntryOffset, localEntryAt } from './salvage'

const wideValue = new Struct('little', { value: uint(8) })

const shownName = ({ name }: Header): string => printable(name.slice(-256)) || '(no name)'

function headerFields(reader: SourceReader, header: Header, layout: Struct<string>): Field[] {
  const extras = Array.from(extraBlocks(reader, header.extra), ({ id, offset, length }) =>
    group({ name: zip.extraNames[id] ?? `Extra 0x${hexDigits(id, 4)}`, offset, length }, () => [
      ...zip.extraHeader.fields(reader, offset),
      ...(id === 1 ? [4, 12, 20] : []).flatMap((at) =>
        wideValue.fields(reader, offset + at, offset + length),
      ),
    ]),
  )
  return [
    ...layout.fields(reader, header.offset),
    { name: 'name', ...header.nameRange, type: 'text', value: shownName(header) },
    ...extras,
    ...textField('comment', reader, between(rangeEnd(header.extra), rangeEnd(header))),
  ]
}

function describe(header: Header): Pick<Field, 'name' | 'value' | 'meaning'> {
  if (header.name.endsWith('/')) return { name: shownName(header), meaning: 'Folder' }
  const method = zip.methods[header.method] ?? `Method ${header.method}`
  const meaning = header.flags & zip.flagBits.encrypted ? `${method}, encrypted` : method
  return { name: shownName(header), value: formatSize(header.size), meaning }
}

/** `range` reaches to whatever comes next, and `header` is the best account of the entry. */
function entryField(reader: SourceReader, range: ByteRange, header: Header, central: number | null): Field {
  const actions = openAction(header, range.offset, central)
  const children = (): Field[] => {
    const local = headerAt(reader, range.offset, 'local')
    if (!local) return []
    const data = between(rangeEnd(local), Math.min(rangeEnd(local) + header.compressedSize, rangeEnd(range)))
    const fields = [
      ...headerFields(reader, local, zip.localHeader),
      ...dataField('data', data).map((field) => ({ ...field, actions })),
    ]
    if (!(local.flags & zip.flagBits.descriptor)) return fields
    const start = rangeEnd(data) + (startsWith(reader, rangeEnd(data), zip.signatures.descriptor) ? 4 : 0)
    const layout = local.zip64 || header.size >= zip.inZip64 ? zip.descriptor64 : zip.descriptor32
    const descriptor = { name: 'descriptor', ...between(rangeEnd(data), start + layout.size) }
    return [...fields, group(descriptor, () => layout.fields(reader, start), 'signature')]
  }
  return group({ ...describe(header), ...range, actions }, children, 'unused')
}

/** The entries in the order of their bytes, which need not be the directory's. */
function listedEntries(
  reader: SourceReader,
  directory: Directory,
  control: Control,
): [FieldList, start: number] {
  const centralAt = new Map<number, number>()
  for (const { offset, localOffset } of records(
    directory,
    (at) => headerAt(reader, at, 'central'),
    control,
  )) {
    const local = localOffset + directory.shift
    if (local >= 0 && local < directory.offset && !directory.isSpanned && !centralAt.has(local))
      centralAt.set(local, offset)
  }
  const locals = Float64Array.from(centralAt.keys()).sort()
  const centrals = locals.map((local) => centralAt.get(local)!)
  centralAt.clear()
  const fieldAt = (index: number): Field => {
    const range = between(locals[index], locals[index + 1] ?? directory.offset)
    return entryField(reader, range, headerAt(reader, centrals[index], 'central')!, centrals[index])
  }
  return [indexedList(locals.length, (index) => locals[index], fieldAt), locals[0] ?? directory.offset]
}

function directoryFields(reader: SourceReader, directory: Directory): Field[] {
  const { offset, length, shift, end, end64 } = directory
  const centralField = (header: Header): Field => {
    const local = header.localOffset + shift
    const facts = { ...describe(header), offset: header.offset, length: header.length }
    const actions = local >= 0 && local < reader.size ? openAction(header, local, header.offset) : []
    return group({ ...facts, actions }, () => headerFields(reader, header, zip.centralHeader))
  }
  const within = (at: number): Header | null => {
    const header = headerAt(reader, at, 'central')
    return header && rangeEnd(header) <= rangeEnd(directory) ? header : null
  }
  let list: FieldList | undefined
  const children = (): FieldList => (list ??= recordList(directory, within, centralField))
  const record = (name: string, layout: Struct<string>, range: ByteRange): Field =>
    group({ name, ...range }, () => [
      ...layout.fields(reader, range.offset),
      ...textField('comment', reader, between(range.offset + layout.size, rangeEnd(range))),
    ])
  const locatorOffset = end.offset - zip.locator.size
  return [
    {
      name: 'Central directory',
      offset,
      length,
      value: plural(directory.entries, 'entry', 'entries'),
      children,
    },
    ...(end64 === null
      ? []
      : [
          record('ZIP64 end record', zip.endRecord64, between(end64, locatorOffset)),
          record('ZIP64 locator', zip.locator, between(locatorOffset, end.offset)),
        ]),
    record('End record', zip.endRecord, between(end.offset, Math.min(rangeEnd(end), reader.size))),
    ...dataField('Trailing data', between(rangeEnd(end), reader.size)),
  ]
}

export function zipFields(source: Content, control: Control): FieldList {
  const reader = new SourceReader(source)
  const directory = findDirectory(reader)
  const leading = (end: number): FieldList => listOf(dataField('Leading data', between(0, end)))
  if (directory) {
    const [entries, start] = listedEntries(reader, directory, control)
    const closing = tile(
      between(directory.offset, source.size),
      directoryFields(reader, directory),
      'Unused data',
    )
    return chainLists(leading(start), entries, listOf(closing))
  }
  const start = firstEntryOffset(reader)
  let supervisor = control
  const entries = recordList(
    between(start, source.size),
    (offset) => localEntryAt(reader, offset, supervisor),
    ({ offset, length, header, truncated }) =>
      entryField(
        reader,
        { offset, length },
        truncated ? { ...header, compressedSize: length } : header,
        null,
      ),
    control,
  )
  supervisor = unsupervised
  return chainLists(
    leading(start),
    entries,
    listOf(dataField('Unreadable data', between(entries.end, source.size))),
  )
}
