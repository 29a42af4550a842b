import { formatSize, hexBytes, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Control } from '../../jobs/job'
import type { Decoder } from '../../structure/decoder'
import { chainLists, indexedList, listOf, type Field, type FieldList } from '../../structure/field-list'
import { hexText } from '../../structure/integers'
import { computedCrc, crcOffset, isValidType, rangeOf, storedCrc, type Chunk } from './chunk'
import { chunkTypes } from './chunk-types'
import { showChunk } from './chunks/definitions'
import type { Stray } from './layout'
import { change, openAction } from './operation-names'
import type { PngFile } from './png-file'

/** The tree is asked again at every move of the cursor, so it leaves larger chunks to the full check. */
const crcShownLimit = 1024 * 1024

const propertyBits = [
  ['critical', 'ancillary'],
  ['public', 'private'],
  ['reserved bit clear', 'reserved bit set'],
  ['unsafe to copy', 'safe to copy'],
]

const properties = (type: string): string =>
  isValidType(type)
    ? propertyBits.map((names, index) => names[(type.charCodeAt(index) >> 5) & 1]).join(', ')
    : 'not a valid type'

function encodeType(text: string): Buffer {
  if (!isValidType(text)) throw new UserError('A chunk type must be four letters, such as tEXt.')
  return Buffer.from(text, 'latin1')
}

function crcField({ reader }: PngFile, chunk: Chunk): Field[] {
  const offset = crcOffset(chunk)
  const length = rangeEnd(chunk) - offset
  if (chunk.truncated) return length > 0 ? [{ name: 'crc', offset, length, meaning: 'cut short' }] : []
  const stored = storedCrc(reader, chunk)
  const field: Field = { name: 'crc', offset, length, type: 'u32', value: hexText(stored), raw: stored }
  if (chunk.length <= crcShownLimit) {
    const computed = computedCrc(reader, chunk)
    field.meaning = computed === stored ? 'correct' : `wrong: the bytes give ${hexText(computed)}`
    // For bytes that were changed on purpose, which the fix would put back.
    if (computed !== stored)
      field.actions = [{ kind: 'change', label: 'Recompute CRC', change: change('refit', chunk.offset) }]
  }
  return [field]
}

function chunkChildren(png: PngFile, chunk: Chunk, d: Decoder): FieldList {
  const { offset, type, declaredLength, data } = chunk
  const typeRange = { offset: offset + 4, length: 4 }
  const head: Field[] = [
    {
      name: 'length',
      offset,
      length: 4,
      type: 'u32',
      value: String(declaredLength),
      raw: declaredLength,
      meaning: data.length === declaredLength ? undefined : `but the data has ${plural(data.length, 'byte')}`,
    },
    {
      name: 'type',
      ...typeRange,
      type: 'ASCII',
      value: printable(type),
      raw: type,
      meaning: properties(type),
      edit: d.editor(typeRange, type, encodeType),
    },
  ]
  return chainLists(listOf(head), d.toList({ type: 'bytes' }), listOf(crcField(png, chunk)))
}

function chunkField(png: PngFile, chunk: Chunk, control: Control): Field {
  const d = showChunk(png, chunk, control)
  const { value, swatch, actions: own = [] } = d.toField()
  const name = printable(chunk.type)
  const title = chunkTypes.get(chunk.type)?.title ?? `Unknown: ${properties(chunk.type)}`
  const actions: Action[] = [
    ...own,
    openAction('Extract Chunk', `${name} chunk`, 'bytes', { ...rangeOf(chunk) }),
    ...(chunk.data.length > 0
      ? [openAction('Extract Chunk Data', `${name} data`, 'bytes', { ...chunk.data })]
      : []),
    { kind: 'change', label: 'Delete Chunk', change: change('remove', chunk.offset) },
  ]
  return {
    name,
    ...rangeOf(chunk),
    value,
    meaning: chunk.truncated ? `${title}, cut short` : title,
    swatch,
    actions,
    children: () => chunkChildren(png, chunk, d),
  }
}

const strayNames: Record<Stray['kind'], string> = {
  unreadable: 'Unreadable bytes',
  fragment: 'Start of a chunk',
  trailer: 'Data after IEND',
  unparsed: 'Further chunks',
}

const strayField = (stray: Stray): Field => ({
  name: strayNames[stray.kind],
  ...rangeOf(stray),
  value: formatSize(stray.length),
  actions: [
    openAction('Open as a Tab', strayNames[stray.kind], 'bytes', { ...rangeOf(stray) }),
    { kind: 'change', label: 'Delete These Bytes', change: change('remove', stray.offset) },
  ],
})

export function pngTree(png: PngFile, control: Control): FieldList {
  const { layout, signature } = png
  const { length } = signature
  const value = hexBytes(png.reader.bytes(0, length))
  const meaning = signature.damage ? 'damaged' : undefined
  return chainLists(
    listOf(length > 0 ? [{ name: 'Signature', offset: 0, length, value, meaning }] : []),
    indexedList(
      layout.count,
      (index) => layout.offsetAt(index),
      (index) => {
        const chunk = layout.chunkAt(index)
        return chunk ? chunkField(png, chunk, control) : strayField(layout.strays.get(index) as Stray)
      },
    ),
  )
}
