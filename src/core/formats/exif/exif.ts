import { plural } from '@shared/display'
import { between, hull } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { readEntry, type Dialect } from './entry'
import { findTag, thumbnailLengthTag, thumbnailOffsetTag, type DirectoryName } from './tags'
import { valueTypes } from './values'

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

/** Gives the tag, and its last four bytes as a number. */
function entry(d: Decoder, tiff: Tiff, directory: DirectoryName): [id: number, word: number] {
  const dialect: Dialect = {
    noun: 'Exif',
    wordSize: 4,
    types: valueTypes,
    findTag: (id) => findTag(directory, id),
  }
  const { id, name, tag, type, word, value, facts } = readEntry(d, dialect)
  if (facts.value !== undefined) {
    if (value.length > 4) tiff.root.add({ name, ...value, ...facts })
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
