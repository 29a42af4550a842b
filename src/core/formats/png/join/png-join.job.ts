import { FileSink } from '../../../files/file-sink'
import { implementJob, stage, type Control } from '../../../jobs/job'
import { encodeChunk, uint32 } from '../chunk'
import { encodeHeader } from '../header'
import { defaultImage } from '../images'
import { joinJob } from '../jobs'
import { dataChunkSize, displayChunks, encodeRaster, rgbaHeader } from '../pixels/encode'
import { Picture } from '../pixels/picture'
import { deepened } from '../pixels/raster'
import { pngSignature } from '../signature'
import { Compressed } from '../stream/compressed'
import { delayOf, FrameWriter } from './frame-writer'
import { openInputs, paletteChunks, type Input } from './inputs'

/** The palette chunks of the inputs, if they all have one pixel format and so need no decoding. */
function sharedPalette([first, ...rest]: Input[]): Buffer | null {
  const palette = paletteChunks(first.picture)
  const header = encodeHeader(first.picture.header)
  const alike = ({ picture }: Input): boolean =>
    !!palette && header.equals(encodeHeader(picture.header)) && !!paletteChunks(picture)?.equals(palette)
  return rest.every(alike) ? palette : null
}

/** An animation has one colour space, so it takes only the chunks on which all inputs agree. */
const sharedDisplayChunks = (inputs: Input[], asRgba: boolean): Buffer[] =>
  inputs.reduce(
    (shared, { picture }) => {
      const own = displayChunks(picture.png, asRgba)
      return shared.filter((chunk) => own.some((other) => other.equals(chunk)))
    },
    displayChunks(inputs[0].picture.png, asRgba),
  )

function copyFrame({ picture: { png }, delayMs }: Input, writer: FrameWriter, control: Control): void {
  const stream = Compressed.ofImage(png, defaultImage(png))
  writer.startFrame(delayOf(delayMs))
  for (const piece of stream.pieces(0, stream.size, dataChunkSize)) {
    control.progress(0, 1)
    writer.writeData(piece)
  }
}

async function convertFrames(
  input: Input,
  deep: boolean,
  writer: FrameWriter,
  control: Control,
): Promise<void> {
  // A picture of its own, so that its pixels are let go before the next input's are decoded.
  const picture = new Picture(input.picture.png)
  const indexes = picture.frames.length > 0 ? [...picture.frames.keys()] : [null]
  for (const index of indexes) {
    const step = (half: number): Control => stage(control, 2 * (index ?? 0) + half, 2 * indexes.length)
    const { raster } = await picture.decode(index, step(0))
    writer.startFrame(index === null ? delayOf(input.delayMs) : picture.frames[index])
    await encodeRaster(deep ? deepened(raster) : raster, writer.writeData, step(1))
  }
}

export default implementJob(joinJob, async ({ sources, inputs: named, plays, fd }, control) => {
  const inputs = await openInputs(sources, named, stage(control, 0, 2))
  const palette = sharedPalette(inputs)
  const deep = inputs.some(({ picture }) => picture.header.bitDepth === 16)
  const header = palette ? inputs[0].picture.header : rgbaHeader(inputs[0].picture.header, deep)
  const frames = inputs.reduce((count, { picture }) => count + Math.max(1, picture.frames.length), 0)

  const sink = new FileSink(fd)
  sink.write(pngSignature)
  sink.write(encodeChunk('IHDR', encodeHeader(header)))
  sink.write(encodeChunk('acTL', uint32(frames), uint32(plays)))
  for (const chunk of sharedDisplayChunks(inputs, !palette)) sink.write(chunk)
  if (palette) sink.write(palette)
  const writer = new FrameWriter(sink, header)
  for (const [index, input] of inputs.entries()) {
    const step = stage(stage(control, 1, 2), index, inputs.length)
    if (palette) copyFrame(input, writer, step)
    else await convertFrames(input, deep, writer, step)
  }
  sink.write(encodeChunk('IEND'))
  sink.flush()
  return { frames }
})
