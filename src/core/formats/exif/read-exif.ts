import { formatSize, hexDigits, plural, printable } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Problem } from '@shared/structure'
import { listOf, type Field } from '../../structure/field-list'
import { findTag, rounded, thumbnailLengthTag, thumbnailOffsetTag, type DirectoryName } from './tags'
import { shownNumbers, TiffView, valueTypes } from './tiff-view'

export interface Exif {
  /** They ascend and cover every byte of the block. */
  fields: Field[]
  problems: Problem[]
  /** The main image's known tags as text, by name. */
  tags: Record<string, string>
}

const entrySize = 12
const entryLimit = 1024

/** Reads a TIFF block, which starts with "II" or "MM" and lies at `offset` in the file. Damage never throws. */
export const readExif = (bytes: Buffer, offset: number): Exif => new ExifReader(bytes, offset).read()

class ExifReader {
  private readonly tiff: TiffView
  private readonly regions: Field[] = []
  private readonly problems: Problem[] = []
  private readonly tags: Record<string, string> = {}
  private readonly visited = new Set<DirectoryName>()

  constructor(
    bytes: Buffer,
    private readonly base: number,
  ) {
    this.tiff = new TiffView(bytes)
  }

  read(): Exif {
    const { tiff } = this
    if (tiff.holds(0, 8) && ['II*\0', 'MM\0*'].includes(tiff.bytes.toString('latin1', 0, 4))) {
      const [value, meaning] = tiff.little ? ['II', 'Little-endian'] : ['MM', 'Big-endian']
      this.regions.push(
        { name: 'byteOrder', ...this.range(0, 2), value, meaning },
        { name: 'magic', ...this.range(2, 2), type: 'u16', value: '42' },
        { name: 'firstIfdOffset', ...this.range(4, 4), type: 'u32', value: String(tiff.u32(4)) },
      )
      this.readDirectory('IFD0', 4)
    } else {
      this.warn(
        0,
        Math.min(8, tiff.bytes.length),
        'The Exif data should start with a TIFF header, "II*" or "MM".',
      )
    }
    return { fields: this.tiled(), problems: this.problems, tags: this.tags }
  }

  private range(at: number, length: number): ByteRange {
    return { offset: this.base + at, length }
  }

  private warn(at: number, length: number, message: string): void {
    if (this.problems.length < 10)
      this.problems.push({ severity: 'warning', message, ...this.range(at, length) })
  }

  /** Each directory is read once, which also ends any loop of pointers. */
  private readDirectory(name: DirectoryName, pointerAt: number): void {
    const { tiff } = this
    const start = tiff.u32(pointerAt)
    if (start === 0 || this.visited.has(name)) return
    this.visited.add(name)
    const count = tiff.holds(start, 2) ? tiff.u16(start) : Infinity
    const end = start + 2 + count * entrySize
    if (count > entryLimit || !tiff.holds(end, 0))
      return this.warn(
        pointerAt,
        4,
        `This points to ${name}, but no such directory fits there in the Exif data.`,
      )

    const fields: Field[] = [{ name: 'count', ...this.range(start, 2), type: 'u16', value: String(count) }]
    const values = new Map<number, number>()
    for (let at = start + 2; at < end; at += entrySize) {
      fields.push(this.readEntry(name, at))
      values.set(tiff.u16(at), tiff.u32(at + 8))
    }
    const hasNext = tiff.holds(end, 4)
    if (hasNext)
      fields.push({ name: 'nextIfdOffset', ...this.range(end, 4), type: 'u32', value: String(tiff.u32(end)) })
    const length = end - start + (hasNext ? 4 : 0)
    this.regions.push({
      name,
      ...this.range(start, length),
      value: plural(count, 'tag'),
      children: () => listOf(fields),
    })

    const [thumbnail, size] = [values.get(thumbnailOffsetTag), values.get(thumbnailLengthTag)]
    if (thumbnail && size && tiff.holds(thumbnail, size))
      this.regions.push({ name: 'thumbnail', ...this.range(thumbnail, size), value: formatSize(size) })
    if (hasNext && name === 'IFD0') this.readDirectory('IFD1', end)
  }

  private readEntry(directory: DirectoryName, at: number): Field {
    const { tiff } = this
    const [id, typeCode, count] = [tiff.u16(at), tiff.u16(at + 2), tiff.u32(at + 4)]
    const tag = findTag(directory, id)
    const name = tag?.name ?? `Tag 0x${hexDigits(id, 4)}`
    const type = valueTypes[typeCode]
    const size = (type?.size ?? 0) * count
    const valueAt = size > 4 ? tiff.u32(at + 8) : at + 8
    const shown: Pick<Field, 'type' | 'value' | 'meaning'> = { type: type?.name }
    if (!type) {
      this.warn(at + 2, 2, `The Exif tag ${name} has value type ${typeCode}, which TIFF does not define.`)
    } else if (!tiff.holds(valueAt, size)) {
      this.warn(
        at + 4,
        8,
        `The value of the Exif tag ${name} should lie within the Exif data, but runs past its end.`,
      )
    } else {
      const value = tiff.value(type, valueAt, count)
      if (typeof value === 'string') shown.value = printable(value)
      else {
        shown.value = value.map(rounded).join(', ') + (count > shownNumbers ? ', …' : '')
        if (count > 0) shown.meaning = tag?.meaning?.(value)
      }
      if (size > 4) this.regions.push({ name, ...this.range(valueAt, size), ...shown })
      if (tag && directory !== 'IFD1') this.tags[name] ??= shown.meaning ?? shown.value
      if (tag?.directory) this.readDirectory(tag.directory, at + 8)
    }
    const last =
      size > 4 ? { name: 'valueOffset', type: 'u32', value: String(valueAt) } : { name: 'value', ...shown }
    const children = [
      { name: 'tag', ...this.range(at, 2), type: 'u16', value: `0x${hexDigits(id, 4)}` },
      {
        name: 'valueType',
        ...this.range(at + 2, 2),
        type: 'u16',
        value: String(typeCode),
        meaning: type?.name,
      },
      { name: 'count', ...this.range(at + 4, 4), type: 'u32', value: String(count) },
      { ...last, ...this.range(at + 8, 4) },
    ]
    return { name, ...this.range(at, entrySize), ...shown, children: () => listOf(children) }
  }

  /** Pointers may share bytes or skip some: the first claim wins, and what nobody claims is named. */
  private tiled(): Field[] {
    const fields: Field[] = []
    let covered = this.base
    const fillTo = (end: number): void => {
      if (end > covered)
        fields.push({
          name: 'unused',
          offset: covered,
          length: end - covered,
          value: formatSize(end - covered),
        })
    }
    for (const region of this.regions.sort((a, b) => a.offset - b.offset)) {
      if (region.offset < covered) continue
      fillTo(region.offset)
      fields.push(region)
      covered = rangeEnd(region)
    }
    fillTo(this.base + this.tiff.bytes.length)
    return fields
  }
}
