import { printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { sizeMismatch } from '@shared/png'
import type { Content } from '../../../bytes/content'
import { stage, type Control } from '../../../jobs/job'
import { Findings } from '../../../structure/findings'
import { checkImages, imagesOf } from '../check/image-data'
import { encodeChunk } from '../chunk'
import { isFaultless } from '../chunks/definitions'
import { indexed, isValid } from '../header'
import { Picture } from '../pixels/picture'
import { PngFile } from '../png-file'

export interface Input {
  name: string
  delayMs: number
  picture: Picture
}

async function openSound(source: Content, control: Control): Promise<Picture> {
  const png = new PngFile(source, control)
  if (png.layout.countOf('IHDR') === 0) throw new UserError('It is not a PNG.')
  const picture = new Picture(png)
  if (!isValid(picture.header)) throw new UserError('Its IHDR names a method that PNG does not define.')
  if (picture.header.colorType === indexed && png.paletteSize === 0)
    throw new UserError('Its palette is missing.')
  const found = new Findings(source.size)
  await checkImages(png, imagesOf(png, picture.header, picture.frames), found, control)
  const fault = found.toArray().find(({ severity }) => severity === 'error')
  if (fault) throw new UserError(fault.message)
  return picture
}

/** Refuses, by name, an input whose pixels are damaged or of another size. Faults in its metadata do not matter. */
export async function openInputs(
  sources: Content[],
  named: Omit<Input, 'picture'>[],
  control: Control,
): Promise<Input[]> {
  if (sources.length === 0) throw new UserError('An animation needs at least one frame.')
  const inputs: Input[] = []
  for (const [index, source] of sources.entries()) {
    const name = printable(named[index].name)
    try {
      inputs.push({
        ...named[index],
        name,
        picture: await openSound(source, stage(control, index, sources.length)),
      })
    } catch (error) {
      throw error instanceof UserError ? new UserError(`${name} cannot be a frame. ${error.message}`) : error
    }
    const mismatch = sizeMismatch(
      [inputs[0], inputs[index]].map(({ name, picture }) => ({ name, ...picture.header })),
    )
    if (mismatch) throw new UserError(mismatch)
  }
  return inputs
}

/** The PLTE and tRNS that an image's compressed data needs, or null if that data cannot be copied as it is. */
export function paletteChunks({ png, header, frames }: Picture): Buffer | null {
  if (png.isApple || frames.length > 0) return null
  const types = header.colorType === indexed ? ['PLTE', 'tRNS'] : ['tRNS']
  const chunks = types.flatMap((type) => png.layout.first(type) ?? [])
  if (!chunks.every((chunk) => isFaultless(png, chunk))) return null
  return Buffer.concat(chunks.map((chunk) => encodeChunk(chunk.type, png.data(chunk, Infinity))))
}
