import { formatCount, formatSize, plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Fix, Grounds } from '@shared/structure'
import { stage, type Control } from '../../../jobs/job'
import { hexText } from '../../../structure/integers'
import type { Findings } from '../../../structure/findings'
import { headRange, type Chunk } from '../chunk'
import { dimensions, indexed, inflatedSize, isDecodable, type Header } from '../header'
import { dataChunks, defaultImage, firstDataChunk, type Frame, type ImageData } from '../images'
import { limits } from '../limits'
import { change } from '../operation-names'
import type { PngFile } from '../png-file'
import { describeDifference, headerFromData } from '../repair/header-recovery'
import { isBlankAdler } from '../repair/image-evidence'
import { Compressed } from '../stream/compressed'
import { inflateOverlapped, isSound, type Inflated } from '../../../bytes/inflate'
import { packedSample, Scanlines, type RowPlace, type RowReader } from '../stream/scanlines'

export interface CheckedImage {
  data: ImageData
  /** With a frame's own width and height. */
  header: Header
  /** Such as "The image data" or "The data of frame 2". */
  subject: string
}

const longestCheckedRow = 2 ** 26

const rowName = ({ pass, y }: RowPlace): string =>
  `row ${formatCount(y)}${pass.number ? ` of Adam7 pass ${pass.number}` : ''}`

/** Checks one zlib stream and the rows in it. */
class ImageCheck {
  private readonly stream: Compressed
  private readonly expected: number
  private badIndex: string | null = null

  constructor(
    private readonly png: PngFile,
    private readonly image: CheckedImage,
    private readonly first: Chunk,
    private readonly found: Findings,
    private readonly control: Control,
  ) {
    this.stream = Compressed.ofImage(png, image.data)
    // The CRCs are then computed while zlib is busy, and from bytes that are at hand.
    this.stream.beforeRead = (offset) => png.crcHolds(png.layout.chunkAt(png.layout.indexAt(offset)) as Chunk)
    this.expected = inflatedSize(image.header)
  }

  /** Says whether the image is whole and of the right size, as far as it was checked. */
  async run(): Promise<boolean> {
    const { stream, expected, found, first, control } = this
    const { header, subject, data } = this.image
    const possible = expected <= stream.mostInflated
    if (expected > limits.inflatedImage && stream.mostInflated > limits.surplus) {
      const needs = `${dimensions(header)} pixels need ${formatSize(expected)}`
      if (possible)
        found.warning(
          'limit',
          headRange(first),
          `${subject} was not checked: ${needs}, and the limit is ${formatSize(limits.inflatedImage)}.`,
        )
      else
        found.error(
          'size',
          headRange(first),
          `${subject} is too short: ${needs}, and its ${formatSize(stream.size)} cannot inflate to that.`,
        )
      return possible
    }

    const rows = new Scanlines(header, this.indexCheck())
    let done = 0
    const result = await inflateOverlapped(stream, {
      // Frames can be many, so each gets little slack.
      limit: expected + Math.min(limits.surplus, data.type === 'IDAT' ? Infinity : expected),
      control,
      onData(bytes) {
        rows.write(bytes)
        control.progress((done += bytes.length), expected)
      },
    })
    this.checkWrapping(result)
    if (result.outcome === 'corrupt' || result.outcome === 'cut') this.reportBreak(result, rows)
    else if (result.size !== expected) await this.reportSize(result)
    // With the wrong size, the rows are most likely cut in the wrong places.
    else this.checkRows(rows)
    return isSound(result) && result.size === expected
  }

  /** Where some bytes of the stream start in the file. */
  private at(position: number, length: number): ByteRange {
    const start = Math.max(0, Math.min(position, this.stream.size - 1))
    const [range] = this.stream.locate(start, start + length)
    return range ?? headRange(this.first)
  }

  private checkWrapping(result: Inflated): void {
    const { stream, found, first } = this
    const { subject } = this.image
    const { adler, headerFault, outcome, consumed } = result
    if (headerFault) {
      const fix: Fix = {
        label: 'Restore the zlib header',
        kind: 'proved',
        note: 'The data behind it inflates, and its Adler-32 holds.',
        change: change('zlibHeader', first.offset),
      }
      found.error(
        'zlib header',
        this.at(0, 2),
        `${subject} has a zlib header that ${headerFault}.`,
        isSound(result) && this.crcsHold() ? fix : undefined,
      )
    }
    if (adler?.stored === null) {
      if (!this.png.layout.isCutShort)
        found.error(
          'adler',
          this.at(adler.position, 4),
          `${subject} should end with an Adler-32 checksum, but that is cut off.`,
        )
    } else if (adler) {
      const message = `${subject} has the Adler-32 checksum ${hexText(adler.stored)}, but it inflates to bytes that give ${hexText(adler.computed)}. Some pixels may be wrong.`
      const grounds: Grounds = isBlankAdler(adler.stored)
        ? { kind: 'proved', note: 'The writer left it blank, and the CRCs confirm the data.' }
        : {
            kind: 'guess',
            note: 'The CRCs hold, so either the writer got this wrong, or they were recomputed over damaged pixels.',
          }
      const fix = { label: 'Compute the checksum', ...grounds, change: change('adler', first.offset) }
      const isOffered = result.size === this.expected && this.crcsHold()
      found.error('adler', this.at(adler.position, 4), message, isOffered ? fix : undefined)
    }
    if (outcome === 'complete' && consumed < stream.size)
      found.warning(
        'surplus',
        this.at(consumed, stream.size),
        `${subject} should end with its zlib stream, but it goes on for ${formatSize(stream.size - consumed)}.`,
      )
  }

  private reportBreak({ outcome, consumed, reason }: Inflated, rows: Scanlines): void {
    const { subject } = this.image
    const { next } = rows
    const place = next?.pass.number
      ? `in ${rowName(next)}`
      : `after ${formatCount(rows.rows)} of ${plural(rows.expectedRows, 'row')}`
    const reached = next ? `It stops ${place}.` : 'All rows come before that.'
    const what =
      outcome === 'cut' ? 'ends before its zlib stream does' : `cannot be inflated past this byte (${reason})`
    this.found.error(
      'inflate',
      this.at(outcome === 'cut' ? Infinity : consumed, 1),
      `${subject} ${what}. ${reached}`,
    )
    if (outcome === 'cut') this.checkRows(rows)
  }

  private async reportSize(result: Inflated): Promise<void> {
    const { header, subject, data } = this.image
    const { size, outcome } = result
    let message = `${subject} inflates to ${outcome === 'capped' ? 'more than ' : ''}${plural(size, 'byte')}, but ${dimensions(header)} pixels need ${formatCount(this.expected)}.`
    let fix: Fix | undefined
    const fitting =
      data.type === 'IDAT' && isSound(result)
        ? await headerFromData(header, this.stream, size, this.control)
        : null
    if (fitting) {
      message += ` It suits ${describeDifference(header, fitting)}.`
      const label = `Set ${describeDifference(header, fitting)}`
      if (this.crcsHold() && this.png.allHold(this.png.layout.all('IHDR')))
        fix = { label, ...this.groundsForSize(fitting), change: change('size') }
    }
    this.found.error('size', headRange(this.first), message, fix)
  }

  private groundsForSize({ height }: Header): Grounds {
    const lost = this.image.header.height - height
    if (this.png.isApple)
      return { kind: 'guess', note: 'This variant has no Adler-32, so the data may be what is wrong.' }
    return lost > 0
      ? {
          kind: 'salvage',
          note: `The rows that are there are sound. If the old height was right, ${plural(lost, 'row is', 'rows are')} lost.`,
        }
      : { kind: 'proved', note: 'The Adler-32 holds, and the data then divides into whole, valid rows.' }
  }

  private crcsHold(): boolean {
    return this.png.allHold(dataChunks(this.png, this.image.data))
  }

  private checkRows({ firstBadFilter, badFilters }: Scanlines): void {
    const { subject } = this.image
    if (firstBadFilter) {
      const others = badFilters > 1 ? ` The same goes for ${plural(badFilters - 1, 'more row')}.` : ''
      const message = `${subject} has filter type ${firstBadFilter.filter} in ${rowName(firstBadFilter)}, but it should be from 0 to 4.`
      this.found.error('filter', headRange(this.first), message + others)
    } else if (this.badIndex) {
      this.found.error(
        'index',
        headRange(this.first),
        `${subject} has ${this.badIndex}, but the palette has only ${plural(this.png.paletteSize, 'colour')}.`,
      )
    }
  }

  /** Only a short palette makes it necessary to undo the filters. */
  private indexCheck(): RowReader | undefined {
    const { colorType, bitDepth, width } = this.image.header
    const { paletteSize } = this.png
    if (
      colorType !== indexed ||
      paletteSize === 0 ||
      paletteSize >= 2 ** bitDepth ||
      width > longestCheckedRow
    )
      return undefined
    return (row, pass, y) => {
      for (let column = 0; column < pass.width && !this.badIndex; column++) {
        const index = packedSample(row, column, bitDepth)
        if (index >= paletteSize)
          this.badIndex = `palette index ${index} at pixel ${pass.left + column * pass.across}, ${y}`
      }
    }
  }
}

export function imagesOf(png: PngFile, header: Header | null, frames: Frame[]): CheckedImage[] {
  if (!header) return []
  const images = [{ data: defaultImage(png), header, subject: 'The image data' }]
  for (const [index, { data, width, height }] of frames.entries())
    if (data.type === 'fdAT')
      images.push({ data, header: { ...header, width, height }, subject: `The data of frame ${index + 1}` })
  return images.filter((image) => isDecodable(image.header))
}

/** Says whether every image is whole and of the right size. */
export async function checkImages(
  png: PngFile,
  images: CheckedImage[],
  found: Findings,
  control: Control,
): Promise<boolean> {
  const total = images.reduce(
    (sum, { header, data }) =>
      sum + Math.min(inflatedSize(header), Compressed.ofImage(png, data).mostInflated),
    0,
  )
  const animation = png.layout.first('acTL')
  if (animation && images.length > 1 && total > limits.inflatedAnimation) {
    const message = `The frames' data was not checked: it needs ${formatSize(total)}, and the limit is ${formatSize(limits.inflatedAnimation)}.`
    found.warning('limit', headRange(animation), message)
    return checkImages(png, images.slice(0, 1), found, control)
  }
  let allSound = true
  for (const [index, image] of images.entries()) {
    const first = firstDataChunk(png, image.data)
    const sound =
      first && (await new ImageCheck(png, image, first, found, stage(control, index, images.length)).run())
    allSound &&= sound === true
  }
  return allSound
}
