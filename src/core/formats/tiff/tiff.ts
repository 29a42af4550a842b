import { formatCount, formatOffset, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { readEntry, type Dialect, type Entry } from '../exif/entry'
import { findTag, type DirectoryName } from '../exif/tags'
import { wideValueTypes } from '../exif/values'
import { sumUp, textAt, type MediaFacts } from '../media/fields'
import { checkPieces, numberIn, piecesOf, showPieces, type Entries } from './image'
import { compressions, tiffTags } from './tags'

interface Pointer {
  offset: number
  /** The bytes that hold it. */
  stated: ByteRange
  name: string
  kind: DirectoryName
  /** Its place in the file's chain of pages, if it is in that. */
  page?: number
}

const directoryLimit = 65_536
const entryLimit = 4096
/** These may point to data that no directory accounts for. */
const privateTags = ['MakerNote', 'DNGPrivateData']

/** Directories, long values and image data are all fields of the root, whatever points to them. */
class Tiff {
  private readonly queue: Pointer[] = []
  private readonly visited = new Set<number>()
  private readonly countSize: number
  private readonly entrySize: number
  /** Entries and strips take room, so only directories that share them can use this up. */
  private budget: number
  private end: number
  private pages = 0
  private facts?: MediaFacts
  private hasData = false
  private isExact = true

  constructor(
    private readonly d: Decoder,
    private readonly wordSize: number,
  ) {
    this.countSize = wordSize === 8 ? 8 : 2
    this.entrySize = 4 + 2 * wordSize
    this.budget = d.limit / 2 + 100_000
    this.end = d.offset
  }

  read(first: Pointer): void {
    const { d, queue } = this
    queue.push(first)
    for (let index = 0; index < queue.length; index++) {
      if (index === directoryLimit || this.budget < 0) {
        d.info('limit', queue[index].stated, `Only the first ${formatCount(index)} directories were read.`)
        return this.sumUp()
      }
      d.control.progress(index, queue.length)
      this.directory(queue[index])
      // An Exif block starts as a TIFF file does.
      if (d.measuring && !this.hasData) return
    }
    this.sumUp()
    if (!this.facts && !d.hasError) {
      const range = between(0, d.offset)
      d.warning('image', range, 'No directory describes an image.')
      d.report.caveats = [
        { ...range, severity: 'info', message: 'There is no picture to show.', stopsReaders: true },
      ]
    }
    if (!this.isExact || d.hasError) return
    d.markEnd(this.end)
    if (this.end + 1 < d.limit)
      d.info(
        'trailing',
        between(this.end, d.limit),
        `Nothing points to the last ${plural(d.limit - this.end, 'byte')}.`,
      )
  }

  private sumUp(): void {
    sumUp(this.d, { ...this.facts, images: this.pages, bigTiff: this.wordSize === 8 })
  }

  private follow(pointer: Pointer): void {
    if (pointer.offset > 0 && this.queue.length <= directoryLimit) this.queue.push(pointer)
  }

  private directory({ offset, stated, name, kind, page }: Pointer): void {
    const { d, wordSize, countSize, entrySize } = this
    const fault = (message: string): void =>
      d.problem(page === undefined ? 'warning' : 'error', 'pointer', stated, message)
    if (this.visited.has(offset))
      return page === undefined
        ? undefined
        : fault(`This points back to ${formatOffset(offset)}, which makes a loop.`)
    this.visited.add(offset)
    const count = d.probe(offset, (d) => d.uint('count', countSize))
    if (count === undefined)
      return fault(`${name} should be at ${formatOffset(offset)}, past the end of the file.`)
    if (count > entryLimit || offset < 2 * wordSize)
      return fault(`${name} should be at ${formatOffset(offset)}, but no directory is there.`)
    const length = countSize + count * entrySize + wordSize
    const present = Math.min(length, d.limit - offset)
    const fitting = Math.min(count, Math.floor((present - countSize) / entrySize))
    if (fitting < count) d.error('cut', { offset, length: present }, `The file is truncated within ${name}.`)
    else if (present < length) {
      this.isExact = false
      d.warning(
        'cut',
        { offset, length: present },
        `The file ends before ${name} says whether more images follow.`,
      )
    }
    this.end = Math.max(this.end, offset + present)
    this.budget -= 6 * fitting

    const dialect: Dialect = {
      noun: 'TIFF',
      wordSize,
      types: wideValueTypes,
      findTag: (id) => (kind === 'IFD0' ? tiffTags.get(id) : undefined) ?? findTag(kind, id),
    }
    const fields = (d: Decoder): Entry[] => {
      d.uint('count', countSize)
      const found = Array.from({ length: fitting }, () => d.group('Tag', (d) => readEntry(d, dialect)))
      if (present === length) d.uint('nextIfdOffset', wordSize)
      return found
    }
    if (d.showing) d.at(offset, (d) => d.part(name, present, fields, () => ({ value: plural(count, 'tag') })))
    const entries: Entries = new Map()
    for (const entry of (d.checking ? d.at(offset, fields) : d.probe(offset, fields)) ?? [])
      if (this.value(entry, name) && !entries.has(entry.name)) entries.set(entry.name, entry)
    this.image(entries, name)
    if (page === undefined) return
    this.pages++
    const link = { offset: offset + length - wordSize, length: wordSize }
    const next = d.probe(link.offset, (d) => d.uint('next', wordSize)) ?? 0
    this.follow({ offset: next, stated: link, name: `IFD${page + 1}`, kind, page: page + 1 })
  }

  /** Says whether the value is all there. */
  private value(entry: Entry, owner: string): boolean {
    const { d } = this
    const { name, tag, type, count, value, facts } = entry
    if (!type) return false
    if (facts.value === undefined) {
      // A value that starts at the file's end was cut off. One far beyond it may be an editor's leftover.
      const isGrave = value.offset <= d.limit + 1 || /^(Strip|Tile|Bits|ColorMap)/.test(name)
      const place = between(Math.min(value.offset, d.limit), d.limit)
      d.problem(
        isGrave ? 'error' : 'warning',
        'value',
        place,
        `The value of ${owner}'s ${name} runs past the end of the file.`,
      )
      return (this.isExact = false)
    }
    this.end = Math.max(this.end, rangeEnd(value))
    this.isExact &&= !privateTags.includes(name)
    if (d.showing && value.length > this.wordSize) d.at(value.offset, (d) => showValue(d, entry))
    const pointers = name === 'SubIFDs' ? Math.min(count, 256) : tag?.directory ? 1 : 0
    for (let index = 0; index < pointers; index++)
      this.follow({
        offset: numberIn(d, entry, index) ?? 0,
        stated: value,
        name: tag?.directory ?? `SubIFD${index}`,
        kind: tag?.directory ?? 'IFD0',
      })
    return true
  }

  private image(entries: Entries, name: string): void {
    const { d } = this
    const value = (name: string): number | undefined => numberIn(d, entries.get(name))
    const [width, height, compression = 1] = ['ImageWidth', 'ImageLength', 'Compression'].map(value)
    if (width !== undefined && height !== undefined)
      this.facts ??= {
        width,
        height,
        codec: compressions[compression] ?? `Compression ${compression}`,
        samplesPerPixel: value('SamplesPerPixel') ?? 1,
        bitsPerSample: value('BitsPerSample') ?? 1,
      }
    const pieces = piecesOf(d, entries)
    if (pieces) {
      this.hasData ||= pieces.count > 0 && Boolean(width && height)
      this.budget -= pieces.count
      if (d.showing) showPieces(d, pieces, name)
      else this.end = Math.max(this.end, checkPieces(d, entries, pieces, name))
    } else if (entries.has('StripOffsets') || entries.has('TileOffsets')) this.isExact = false
    const [thumbnail, size] = ['ThumbnailOffset', 'ThumbnailLength'].map(value)
    if (!thumbnail || !size) return
    if (thumbnail + size > d.limit) {
      this.isExact = false
      return d.warning(
        'thumbnail',
        entries.get('ThumbnailOffset')!.value,
        `The JPEG of ${name} runs past the end of the file.`,
      )
    }
    this.end = Math.max(this.end, thumbnail + size)
    d.at(thumbnail, (d) => inside(d, `JPEG of ${name}`, size, 'picture.jpg'))
  }
}

function showValue(d: Decoder, { name, type, count, value, facts }: Entry): void {
  if (!type) return
  if (type.name === 'ASCII' || name === 'XMP') d.text(name, value.length)
  else if (name === 'ICCProfile') inside(d, name, value.length, 'profile.icc')
  else if (type.size === 1) d.field(name, value.length, () => facts)
  else
    d.part(
      name,
      value.length,
      (d) => (count === 1 ? type.read(d) : d.array(count, type.size, type.read)),
      () => facts,
    )
}

export function decodeTiff(d: Decoder): void {
  d.gapName = 'unused'
  const header = d.group('Header', (d) => {
    const mark = textAt(d, 0, 2)
    d.order = mark === 'II' ? 'little' : 'big'
    d.field('byteOrder', 2, () => ({
      value: d.shownText(between(0, 2)),
      meaning: mark === 'II' ? 'Little-endian' : 'Big-endian',
    }))
    const version = d.u16('magic', { names: { 42: 'TIFF', 43: 'BigTIFF' } })
    if (!['II', 'MM'].includes(mark) || ![42, 43].includes(version))
      d.stop('signature', d.range, 'A TIFF file starts with "II" or "MM", and then 42 or 43. This does not.')
    if (version === 43) {
      d.u16('offsetSize', { min: 8, max: 8 })
      d.u16('reserved')
    }
    const offset = d.uint('firstIfdOffset', version === 43 ? 8 : 4)
    return { offset, stated: d.last, order: d.order }
  })
  d.order = header.order
  new Tiff(d, header.stated.length).read({ ...header, name: 'IFD0', kind: 'IFD0', page: 0 })
}
