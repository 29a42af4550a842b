import { hexDigits, plural, printable } from '@shared/display'
import { between, hull } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import {
  findTag,
  rounded,
  thumbnailLengthTag,
  thumbnailOffsetTag,
  type DirectoryName,
  type Tag,
} from './tags'
import { readValue, valueTypes } from './values'

/** The main image's known tags as text, by name. */
export type ExifTags = Record<string, string>

interface Tiff {
  /** Directories and long values are all fields of this scope, whatever points to them. */
  root: Decoder
  tags: ExifTags
  visited: Set<DirectoryName>
}

const entrySize = 12
const entryLimit = 1024

function valueFacts(value: string | number[], count: number, tag: Tag | undefined): Partial<Field> {
  if (typeof value === 'string') return { value: printable(value), raw: value }
  return {
    value: value.map(rounded).join(', ') + (count > value.length ? ', …' : ''),
    raw: count === 1 ? value[0] : undefined,
    meaning: count > 0 ? tag?.meaning?.(value) : undefined,
  }
}

/** Gives the tag, and its last four bytes as a number. */
function entry(d: Decoder, tiff: Tiff, directory: DirectoryName): [id: number, word: number] {
  const id = d.u16('tag', { hex: true })
  const tag = findTag(directory, id)
  const name = (d.name = tag?.name ?? `Tag 0x${hexDigits(id, 4)}`)
  const code = d.u16('valueType', { meaning: (code) => valueTypes[code]?.name })
  const type = valueTypes[code]
  if (!type)
    d.warning('exif type', d.last, `The Exif tag ${name} has value type ${code}, which TIFF does not define.`)
  const count = d.u32('count')
  const size = (type?.size ?? 0) * count
  const word = d.reader.uint(d.offset, 4, d.order === 'little')
  const offset = size > 4 ? word : d.offset
  const value =
    type && offset + size <= d.source.size ? d.probe(offset, (d) => readValue(d, type, count)) : undefined
  const facts = { type: type?.name, ...(value !== undefined && valueFacts(value, count, tag)) }
  d.describe(() => facts)
  if (size > 4) d.u32('valueOffset')
  else d.field('value', 4, () => facts)

  if (facts.value !== undefined) {
    if (size > 4) tiff.root.add({ name, offset, length: size, ...facts })
    if (tag && directory !== 'IFD1') tiff.tags[name] ??= facts.meaning ?? facts.value
    if (tag?.directory) follow(d, word, tiff, tag.directory)
  } else if (type) {
    const message = `The value of the Exif tag ${name} should lie within the Exif data, but runs past its end.`
    d.warning('exif value', hull(d.placeOf('count'), d.last), message)
  }
  return [id, word]
}

function directory(d: Decoder, tiff: Tiff, name: DirectoryName): void {
  const count = d.u16('count')
  d.describe(() => ({ value: plural(count, 'tag') }))
  const words = new Map(Array.from({ length: count }, () => d.group('Tag', (d) => entry(d, tiff, name))))
  const [thumbnail, size] = [words.get(thumbnailOffsetTag), words.get(thumbnailLengthTag)]
  if (thumbnail && size && thumbnail + size <= d.limit)
    tiff.root.at(thumbnail, (d) => d.bytes('thumbnail', size))
  const next = d.left >= 4 ? d.u32('nextIfdOffset') : 0
  if (name === 'IFD0') follow(d, next, tiff, 'IFD1')
}

/** Follows the pointer that `d` has just read. Each directory is read once, which also ends any loop. */
function follow(d: Decoder, offset: number, tiff: Tiff, name: DirectoryName): void {
  if (offset === 0 || tiff.visited.has(name)) return
  tiff.visited.add(name)
  const count = d.probe(offset, (d) => d.u16('count')) ?? Infinity
  if (count > entryLimit || offset + 2 + count * entrySize > d.source.size)
    d.warning(
      'exif pointer',
      d.last,
      `This points to ${name}, but no such directory fits there in the Exif data.`,
    )
  else tiff.root.at(offset, (d) => d.group(name, (d) => directory(d, tiff, name)))
}

/** A TIFF block, for `embed`. Damage here does not harm the picture, so it gives only warnings. */
export function decodeExif(d: Decoder): ExifTags {
  const tiff: Tiff = { root: d, tags: {}, visited: new Set() }
  d.gapName = 'unused'
  d.isLocked = true
  const header = d.peek(8).toString('latin1')
  if (/^(II\*\0|MM\0\*)[^]{4}/.test(header)) {
    d.order = header[0] === 'I' ? 'little' : 'big'
    const meaning = d.order === 'little' ? 'Little-endian' : 'Big-endian'
    d.field('byteOrder', 2, () => ({ value: header.slice(0, 2), meaning }))
    d.u16('magic')
    follow(d, d.u32('firstIfdOffset'), tiff, 'IFD0')
  } else
    d.warning(
      'exif header',
      between(0, header.length),
      'The Exif data should start with a TIFF header, "II*" or "MM".',
    )
  return tiff.tags
}
