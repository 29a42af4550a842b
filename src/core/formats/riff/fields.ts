import { formatSize, plural, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Content } from '../../bytes/content'
import type { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { readExif } from '../exif/exif'
import { chainLists, indexedList, listOf, type Field, type FieldList } from '../../structure/field-list'
import { between, dataField, group, textAt, textField, tile } from '../../structure/fields'
import { recordList } from '../../structure/record-list'
import type { Struct } from '../../structure/struct'
import { hasSignature } from '../../structure/probe'
import { depthLimit, RiffReader, type Chunk } from './chunks'
import { chunkMeanings, indexEntry } from './layouts'

const largestExif = 1 << 20
/** Lists longer than this are walked once and remembered. */
const longList = 64 * 1024

function indexField(reader: SourceReader, { body }: Chunk): Field {
  const count = Math.floor(body.length / indexEntry.size)
  const offsetAt = (index: number): number => body.offset + index * indexEntry.size
  const entryAt = (index: number): Field =>
    group({ name: String(index), offset: offsetAt(index), length: indexEntry.size }, () =>
      indexEntry.fields(reader, offsetAt(index)),
    )
  const children = (): FieldList => indexedList(count, offsetAt, entryAt)
  return {
    name: 'entries',
    ...between(body.offset, offsetAt(count)),
    value: plural(count, 'entry', 'entries'),
    children,
  }
}

function bodyFields({ reader, layouts }: RiffReader, chunk: Chunk, parent: Chunk): Field[] {
  const { id, body } = chunk
  if (parent.form === 'INFO' || id === 'XMP ') return textField('text', reader, body)
  if (id === 'idx1') return [indexField(reader, chunk)]
  if (id === 'EXIF' && body.length <= largestExif) {
    const start = body.offset + (hasSignature(reader.bytes(body.offset, 6), 'Exif\0\0') ? 6 : 0)
    return readExif(reader.bytes(start, rangeEnd(body) - start), start).fields
  }
  const layout = (layouts as Record<string, Struct<string> | undefined>)[id]
  return layout?.fields(reader, body.offset, rangeEnd(body)) ?? []
}

export function riffFields(source: Content, control: Control): FieldList {
  const riff = new RiffReader(source)
  const { reader, header } = riff
  const longLists = new Map<number, FieldList>()
  const padding = (chunk: Chunk): Field[] =>
    dataField('padding', between(rangeEnd(chunk.body), rangeEnd(chunk)))

  function listChildren(list: Chunk, depth: number): FieldList {
    const [range, chunkAt] = riff.childrenOf(list)
    const chunks = recordList(range, chunkAt, (chunk) => chunkField(chunk, list, depth + 1))
    const children = chainLists(
      listOf([
        ...header.fields(reader, list.offset),
        ...textField('type', reader, between(list.body.offset, range.offset)),
      ]),
      chunks,
      listOf(tile(between(chunks.end, rangeEnd(list)), padding(list), 'Unreadable data')),
    )
    if (list.length > longList) longLists.set(list.offset, children)
    return children
  }

  function chunkField(chunk: Chunk, parent: Chunk, depth: number): Field {
    const { id, form, offset, length, body } = chunk
    const place = { name: printable(id.trim() || id), offset, length }
    if (form !== null && depth < depthLimit)
      return {
        ...place,
        value: printable(form.trim()),
        children: () => longLists.get(offset) ?? listChildren(chunk, depth),
      }
    const value = parent.form === 'INFO' ? textAt(reader, body) : formatSize(body.length)
    return group({ ...place, value, meaning: chunkMeanings[id] }, () => [
      ...header.fields(reader, offset),
      ...bodyFields(riff, chunk, parent),
      ...padding(chunk),
    ])
  }

  const roots = recordList(between(0, source.size), riff.rootAt, (root) => chunkField(root, root, 0), control)
  return chainLists(roots, listOf(dataField('Trailing data', between(roots.end, source.size))))
}
