import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import type { Json } from '@shared/structure'
import { chunksSync } from '../../bytes/byte-source'
import type { Sink } from '../../bytes/sink'
import { stage, type Control } from '../../jobs/job'
import type { MaybePromise } from '../../structure/format'
import { isRawDeflate } from './chunks/packed'
import { inflatedSize, isDecodable } from './header'
import { imageOf } from './images'
import { limits } from './limits'
import type { StreamName } from './operation-names'
import { writeRaster } from './pixels/encode'
import { Picture } from './pixels/picture'
import type { PngFile } from './png-file'
import { Compressed } from './stream/compressed'
import { inflateOverlapped } from '../../bytes/inflate'

type Stream = (png: PngFile, args: Json | undefined, sink: Sink, control: Control) => MaybePromise<void>

function rangeNamed({ source }: PngFile, args: Json | undefined): ByteRange {
  const { offset, length } = (args ?? {}) as Partial<ByteRange>
  const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0
  if (!isCount(offset) || !isCount(length) || offset + length > source.size)
    throw new UserError('Those bytes are no longer in the file.')
  return { offset, length }
}

const tooLarge = (limit: number): UserError =>
  new UserError(`This data inflates to more than the limit of ${formatSize(limit)}.`)

/** Damaged data gives what can be inflated. */
async function inflateTo(
  sink: Sink,
  stream: Compressed,
  { limit, expected }: { limit: number; expected: number },
  control: Control,
): Promise<void> {
  let done = 0
  const { outcome, size, reason } = await inflateOverlapped(stream, {
    limit,
    control,
    onData(bytes) {
      sink.write(bytes)
      control.progress((done += bytes.length), expected)
    },
  })
  if (outcome === 'capped') throw tooLarge(limit)
  if (size === 0 && outcome !== 'complete')
    throw new UserError(`None of this data can be inflated: ${reason}.`)
}

export const streams = {
  bytes(png, args, sink, control) {
    const range = rangeNamed(png, args)
    for (const { bytes, offset } of chunksSync(png.source, range)) {
      control.progress(offset - range.offset, range.length)
      sink.write(bytes)
    }
  },

  inflated(png, args, sink, control) {
    const range = rangeNamed(png, args)
    return inflateTo(
      sink,
      new Compressed(png.reader, () => [range], isRawDeflate(png, png.reader.bytes(range.offset, 2))),
      { limit: limits.metadata, expected: 0 },
      control,
    )
  },

  imageData(png, offset, sink, control) {
    const stream = Compressed.ofImage(png, imageOf(png, png.chunkNamed(offset)))
    const expected = png.header && isDecodable(png.header) ? inflatedSize(png.header) : 0
    if (Math.min(expected, stream.mostInflated) > limits.inflatedImage) throw tooLarge(limits.inflatedImage)
    const limit = Math.min(limits.inflatedImage, expected > 0 ? expected + limits.surplus : Infinity)
    return inflateTo(sink, stream, { limit, expected }, control)
  },

  /** The frame of an fcTL, or the default image, as a standard PNG. */
  async picture(png, offset, sink, control) {
    const picture = new Picture(png)
    const frame =
      offset === undefined ? null : picture.frames.findIndex((frame) => frame.control.offset === offset)
    if (frame === -1) throw new UserError('That chunk describes no frame.')
    const { raster } = await picture.decode(frame, stage(control, 0, 2))
    await writeRaster(png, raster, sink, stage(control, 1, 2))
  },
} satisfies Record<StreamName, Stream>
