import { formatCount, formatSize, plural } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { indexedList, once } from '../../structure/field-list'
import type { Entry } from '../exif/entry'

/** A directory's entries whose values are all there, by name. */
export type Entries = Map<string, Entry>

export function numberIn(d: Decoder, entry: Entry | undefined, index = 0): number | undefined {
  if (!entry?.type || index >= entry.count) return undefined
  const { size } = entry.type
  return d.reader.uint(entry.value.offset + index * size, size, d.order === 'little')
}

/** An image's strips or tiles. */
export interface Pieces {
  noun: 'strip' | 'tile'
  count: number
  offsets: Entry
  sizes: Entry
  at(index: number): ByteRange
}

export function piecesOf(d: Decoder, entries: Entries): Pieces | undefined {
  const kind = entries.has('TileOffsets') ? 'Tile' : 'Strip'
  const [offsets, sizes] = [entries.get(`${kind}Offsets`), entries.get(`${kind}ByteCounts`)]
  if (!offsets || !sizes) return undefined
  return {
    noun: kind === 'Tile' ? 'tile' : 'strip',
    count: Math.min(offsets.count, sizes.count),
    offsets,
    sizes,
    at: (index) => ({ offset: numberIn(d, offsets, index)!, length: numberIn(d, sizes, index)! }),
  }
}

/** Pieces that follow each other, but for a few bytes of padding, are one field. */
const widestGap = 16
const runLimit = 65_536

export function showPieces(d: Decoder, { noun, count, at }: Pieces, owner: string): void {
  const present = (index: number): ByteRange => {
    const { offset, length } = at(index)
    return between(offset, Math.min(offset + length, d.limit))
  }
  for (let next = 0, runs = 0; next < count && runs < runLimit;) {
    const first = next++
    const { offset, length } = present(first)
    if (length <= 0) continue
    let end = offset + length
    for (; next < count; next++) {
      const piece = present(next)
      if (piece.length <= 0 || piece.offset < end || piece.offset > end + widestGap) break
      end = piece.offset + piece.length
    }
    const held = next - first
    const children = once(() =>
      indexedList(
        held,
        (index) => at(first + index).offset,
        (index) => ({
          name: `${noun} ${first + index}`,
          ...present(first + index),
          value: formatSize(present(first + index).length),
        }),
      ),
    )
    d.add({
      name: `Image data of ${owner}`,
      ...between(offset, end),
      value: plural(held, noun),
      isArray: true,
      children,
    })
    runs++
  }
}

/** Gives where the furthest piece ends. */
export function checkPieces(d: Decoder, entries: Entries, pieces: Pieces, owner: string): number {
  const { noun, count, offsets, sizes } = pieces
  let [end, total, lost, isSparse] = [0, 0, 0, false]
  for (let index = 0; index < count; index++) {
    const { offset, length } = pieces.at(index)
    total += length
    isSparse ||= length === 0
    if (length > 0) end = Math.max(end, offset + length)
    if (length > 0 && offset + length > d.limit) lost++
  }
  if (lost > 0)
    d.error(
      'lost',
      offsets.value,
      `The file ends ${formatSize(end - d.limit)} before the image data of ${owner} does, which harms ${formatCount(lost)} of its ${plural(count, noun)}.`,
    )
  if (offsets.count !== sizes.count)
    d.warning(
      'counts',
      sizes.value,
      `${owner} has ${plural(offsets.count, `${noun} offset`)}, but ${plural(sizes.count, 'size')}.`,
    )

  const value = (name: string): number | undefined => numberIn(d, entries.get(name))
  const [width, height, samples = 1] = ['ImageWidth', 'ImageLength', 'SamplesPerPixel'].map(value)
  if (!width || !height) return end
  const across = Math.ceil(width / (value('TileWidth') || width))
  const down = Math.ceil(height / (value('TileLength') || value('RowsPerStrip') || height))
  const needed = across * down * (value('PlanarConfiguration') === 2 ? samples : 1)
  const least = Math.floor((width * height * samples * (value('BitsPerSample') ?? 1)) / 8)
  const isPlain = (value('Compression') ?? 1) === 1 && (value('PhotometricInterpretation') ?? 0) < 6
  if (offsets.count < needed)
    d.warning(
      'pieces',
      offsets.value,
      `The size of ${owner} needs ${plural(needed, noun)}, but it has ${formatCount(offsets.count)}.`,
    )
  else if (isPlain && !isSparse && total < least)
    d.warning(
      'pieces',
      sizes.value,
      `The pixels of ${owner} need ${formatSize(least)}, but its ${noun}s hold ${formatSize(total)}.`,
    )
  return end
}
