import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Chunk } from './chunk'
import type { PngFile } from './png-file'

/** One compressed image: the chunks of `type` from `start` up to `end` in the layout. */
export interface ImageData {
  type: 'IDAT' | 'fdAT'
  start: number
  end: number
}

export interface FrameControl {
  width: number
  height: number
  x: number
  y: number
  delayNumerator: number
  delayDenominator: number
  dispose: number
  blend: number
}

export interface Frame extends FrameControl {
  control: Chunk
  data: ImageData
}

export const frameControlLength = 26
export const disposeToBackground = 1
export const disposeToPrevious = 2
export const blendOver = 1

/** A denominator of 0 stands for 100. */
export const delayMs = (numerator: number, denominator: number): number =>
  (1000 * numerator) / (denominator || 100)

export function defaultImage({ layout }: PngFile): ImageData {
  return {
    type: 'IDAT',
    start: layout.first('IDAT')?.index ?? 0,
    end: (layout.last('IDAT')?.index ?? -1) + 1,
  }
}

/** A frame for each fcTL that is long enough to read. */
export function framesOf(png: PngFile): Frame[] {
  const controls = [...png.layout.all('fcTL')]
  const image = defaultImage(png)
  return controls.flatMap((control, index): Frame[] => {
    const bytes = png.data(control, frameControlLength)
    if (bytes.length < frameControlLength) return []
    const end = controls[index + 1]?.index ?? png.layout.count
    const isDefault = control.index < image.start && image.start < end
    return [
      {
        control,
        data: isDefault ? image : { type: 'fdAT', start: control.index + 1, end },
        width: bytes.readUInt32BE(4),
        height: bytes.readUInt32BE(8),
        x: bytes.readUInt32BE(12),
        y: bytes.readUInt32BE(16),
        delayNumerator: bytes.readUInt16BE(20),
        delayDenominator: bytes.readUInt16BE(22),
        dispose: bytes[24],
        blend: bytes[25],
      },
    ]
  })
}

/** Without acTL, frame chunks are only ancillary data. */
export const animationFrames = (png: PngFile): Frame[] =>
  png.layout.countOf('acTL') > 0 ? framesOf(png) : []

/** How often an animation plays. 0 is for ever. */
export function playCount(png: PngFile): number {
  const control = png.firstData('acTL', 8)
  return control?.length === 8 ? control.readUInt32BE(4) : 0
}

export const dataChunks = (png: PngFile, { type, start, end }: ImageData): Generator<Chunk> =>
  png.layout.chunks(start, end, type)

export const firstDataChunk = (png: PngFile, image: ImageData): Chunk | undefined =>
  dataChunks(png, image).next().value

/** The part of an IDAT or fdAT that belongs to the compressed stream. */
export function payloadOf({ type, data }: Chunk): ByteRange {
  const skipped = type === 'fdAT' ? Math.min(4, data.length) : 0
  return { offset: data.offset + skipped, length: data.length - skipped }
}

export function* payloads(png: PngFile, image: ImageData): Generator<ByteRange> {
  for (const chunk of dataChunks(png, image)) yield payloadOf(chunk)
}

/** From a frame's fcTL to the end of its data. */
export function frameRange(png: PngFile, { control, data }: Frame): ByteRange {
  let last = control
  for (last of dataChunks(png, data));
  return { offset: control.offset, length: rangeEnd(last) - control.offset }
}

/** The image that an IDAT, fcTL or fdAT belongs to. */
export function imageOf(png: PngFile, chunk: Chunk, frames = framesOf(png)): ImageData {
  if (chunk.type === 'IDAT') return defaultImage(png)
  const frame = frames[lastAtOrBefore(frames.length, (index) => frames[index].control.index, chunk.index)]
  return frame?.data ?? { type: 'fdAT', start: 0, end: png.layout.first('fcTL')?.index ?? png.layout.count }
}

/** The fcTL and fdAT chunks, which share one count, in the order of the file. */
export function sequenced(png: PngFile): { chunk: Chunk; sequence: number }[] {
  return [...png.layout.all('fcTL'), ...png.layout.all('fdAT')]
    .filter(({ data }) => data.length >= 4)
    .sort((a, b) => a.index - b.index)
    .map((chunk) => ({ chunk, sequence: png.data(chunk, 4).readUInt32BE() }))
}
