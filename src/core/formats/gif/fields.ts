import { plural, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { chainLists, indexedList, listOf } from '../../structure/field-list'
import type { Field, FieldList } from '../../structure/format'
import { between, colorField, dataField, group, tile } from '../../structure/fields'
import { recordList } from '../../structure/record-list'
import { Struct, uint } from '../../structure/struct'
import * as gif from './blocks'

const codeSize = new Struct('little', { lzwCodeSize: uint(1) })

function colorTable(name: string, reader: SourceReader, offset: number, flags: number): Field[] {
  const count = Math.min(gif.colorCount(flags), Math.floor((reader.size - offset) / 3))
  if (count <= 0) return []
  const offsetAt = (index: number): number => offset + 3 * index
  const children = (): FieldList =>
    indexedList(count, offsetAt, (index) => colorField(String(index), reader, offsetAt(index)))
  return [{ name, offset, length: 3 * count, value: plural(count, 'colour'), children }]
}

function imageField(reader: SourceReader, { offset, length, dataOffset }: gif.Block): Field {
  const image = gif.imageDescriptor.read(reader, offset)
  const value = image ? `${image.width} × ${image.height} at ${image.left}, ${image.top}` : undefined
  return group({ name: 'Image', offset, length, value }, () => [
    ...gif.imageDescriptor.fields(reader, offset),
    ...colorTable('localColors', reader, offset + gif.imageDescriptor.size, image?.flags ?? 0),
    ...codeSize.fields(reader, dataOffset - 1),
    ...dataField('imageData', between(dataOffset, offset + length)),
  ])
}

function extensionField(reader: SourceReader, block: gif.Block): Field {
  const { offset, length, dataOffset, label } = block
  const end = rangeEnd(block)
  const extension = (name: string, value?: string, body: () => Field[] = () => []): Field =>
    group({ name, offset, length, value }, () => [
      ...gif.extensionHeader.fields(reader, offset),
      ...body(),
      ...(block.truncated ? [] : [{ name: 'terminator', offset: end - 1, length: 1 }]),
    ])
  const firstText = (): string =>
    printable(gif.subBlocks(reader, block).next().value?.toString('latin1') ?? '')

  if (label === gif.labels.graphicControl) {
    const delay = gif.graphicControl.read(reader, dataOffset)?.delay ?? 0
    return extension('Graphic control', `${delay * 10} ms`, () =>
      gif.graphicControl.fields(reader, dataOffset, end),
    )
  }
  if (label === gif.labels.application) {
    return extension('Application', firstText(), () => [
      ...gif.application.fields(reader, dataOffset, end),
      ...(gif.loopCountOf(reader, block) === null
        ? []
        : gif.looping.fields(reader, dataOffset + gif.application.size)),
    ])
  }
  if (label === gif.labels.comment) return extension('Comment', firstText())
  return extension(label === gif.labels.plainText ? 'Plain text' : 'Extension')
}

export function gifFields(source: Content, control: Control): FieldList {
  const reader = new SourceReader(source)
  const start = Math.min(gif.firstBlockOffset(reader), source.size)
  const screen = gif.screen.read(reader, 0)
  const value = screen ? `${screen.width} × ${screen.height}` : undefined
  const opening = [
    group({ name: 'Header', ...between(0, Math.min(gif.screen.size, source.size)), value }, () =>
      gif.screen.fields(reader, 0),
    ),
    ...colorTable('Global colours', reader, gif.screen.size, screen?.flags ?? 0),
  ]
  const blocks = recordList(
    between(start, source.size),
    gif.blockReader(reader),
    (block) => (block.kind === 'image' ? imageField(reader, block) : extensionField(reader, block)),
    control,
  )
  const ended = reader.bytes(blocks.end, 1)[0] === gif.trailerByte
  const closing = ended ? [{ name: 'Trailer', offset: blocks.end, length: 1 }] : []
  return chainLists(
    listOf(tile(between(0, start), opening, 'Unreadable data')),
    blocks,
    listOf(tile(between(blocks.end, source.size), closing, ended ? 'Trailing data' : 'Unreadable data')),
  )
}
