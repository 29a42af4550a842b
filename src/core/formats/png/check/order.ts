import { printable } from '@shared/display'
import type { Fix } from '@shared/structure'
import type { Findings } from '../../../structure/findings'
import { headRange, isAncillary, isValidType, type Chunk } from '../chunk'
import { chunkTypes, type ChunkType } from '../chunk-types'
import { indexed } from '../header'
import { change, removal } from '../operation-names'
import type { PngFile } from '../png-file'

const move = (chunk: Chunk): Fix | undefined =>
  chunk.truncated
    ? undefined
    : {
        label: 'Move the chunk',
        kind: 'proved',
        note: 'The standard gives its place, and none of its bytes change.',
        change: change('move', chunk.offset),
      }

/** Checks each chunk's type, place and number. */
export class OrderCheck {
  private readonly palette: number
  private readonly firstData: number
  private readonly lastData: number
  private readonly seen = new Set<string>()
  private readonly paletteNames = new Set<string>()

  constructor(
    private readonly png: PngFile,
    private readonly found: Findings,
  ) {
    const { layout } = png
    this.palette = layout.first('PLTE')?.index ?? NaN
    this.firstData = layout.first('IDAT')?.index ?? NaN
    this.lastData = layout.last('IDAT')?.index ?? NaN
  }

  chunk(chunk: Chunk): void {
    const { type, index } = chunk
    const known = chunkTypes.get(type)
    if (!known) this.unknown(chunk)
    else if (!known.repeats && this.seen.has(type)) {
      const message = `There should be at most one ${type}, but here is another.`
      return this.found.error('repeat', headRange(chunk), message, removal('Delete this chunk', chunk.offset))
    } else if (!known.repeats) this.seen.add(type)

    if (type === 'sPLT') this.suggestedPalette(chunk)
    if (type !== 'IDAT' && index > this.firstData && index < this.lastData) {
      const message = `The IDAT chunks should follow each other, but ${printable(type)} lies between them.`
      this.found.error(
        'split',
        headRange(chunk),
        message,
        known && isAncillary(type) ? move(chunk) : undefined,
      )
    } else if (known?.place) this.place(chunk, known)
  }

  wholeFile(): void {
    const { layout, header, signature, source } = this.png
    const { found } = this
    const start = {
      offset: Math.min(signature.length, Math.max(0, source.size - 8)),
      length: Math.min(8, source.size),
    }
    const [headerChunk, apple, data] = ['IHDR', 'CgBI', 'IDAT'].map((type) => layout.first(type))
    if (apple) {
      const message =
        "This is Apple's CgBI variant for iOS, with raw deflate data and premultiplied BGRA pixels. Most programs cannot read it."
      found.warning('apple', headRange(apple), message)
    }
    if (!headerChunk) found.error('header', start, 'The first chunk should be IHDR, but the file has none.')
    else {
      const [before] = layout.chunks(apple?.index === 0 ? 1 : 0, headerChunk.index)
      if (before)
        found.error(
          'header',
          headRange(before),
          `The first chunk should be IHDR, but it is ${printable(before.type)}.`,
        )
    }
    const end = layout.first('IEND')
    if (!data && end)
      found.error(
        'data',
        headRange(end),
        'There should be at least one IDAT, but the file has no image data.',
      )
    if (data && header?.colorType === indexed && layout.countOf('PLTE') === 0)
      found.error(
        'palette',
        headRange(data),
        'An indexed image should have a PLTE before its image data, but this has none.',
      )

    const [profile, standard, display] = ['iCCP', 'sRGB', 'mDCV'].map((type) => layout.first(type))
    if (profile && standard)
      found.warning(
        'profiles',
        headRange(standard),
        'There should not be both iCCP and sRGB. Viewers take iCCP.',
        removal('Delete sRGB', standard.offset),
      )
    if (display && layout.countOf('cICP') === 0)
      found.warning('display', headRange(display), 'mDCV should come with a cICP chunk, but there is none.')
  }

  private unknown(chunk: Chunk): void {
    const { type } = chunk
    const where = { offset: chunk.offset + 4, length: 4 }
    if (!isValidType(type))
      this.found.error(
        'type',
        where,
        `A chunk type should be four letters, but this is "${printable(type)}".`,
      )
    else if (!isAncillary(type))
      this.found.error(
        'critical',
        where,
        `${type} is unknown, and its capital first letter marks it as critical, so viewers must refuse the image.`,
      )
    else if (type[2] >= 'a')
      this.found.warning(
        'reserved',
        where,
        `The third letter of ${type} is reserved, and should be a capital.`,
      )
  }

  private place(chunk: Chunk, { place }: ChunkType): void {
    const { type, index } = chunk
    const misplaced = (side: string, other: string): void =>
      this.found.error(
        'place',
        headRange(chunk),
        `${type} should come ${side} ${other}, but it ${side === 'before' ? 'follows' : 'precedes'} it.`,
        move(chunk),
      )
    if (index > this.firstData) {
      // The extension that first defined eXIf allowed this, and libpng still writes it.
      if (type === 'eXIf')
        this.found.info(
          'place',
          headRange(chunk),
          'eXIf follows the image data, where some viewers ignore it. The third edition of PNG puts it before.',
        )
      else misplaced('before', 'the image data')
    } else if (place === 'before palette' && index > this.palette) misplaced('before', 'PLTE')
    else if (place === 'after palette' && index < this.palette && !(this.palette > this.firstData))
      misplaced('after', 'PLTE')
  }

  private suggestedPalette(chunk: Chunk): void {
    const [name] = this.png.data(chunk, 80).toString('latin1').split('\0')
    if (this.paletteNames.has(name))
      this.found.error(
        'sPLT',
        headRange(chunk),
        `Each sPLT should have its own name, but "${printable(name)}" is used again.`,
      )
    this.paletteNames.add(name)
  }
}
