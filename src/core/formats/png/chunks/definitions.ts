import { formatSize } from '@shared/display'
import type { Chunk } from '../chunk'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import * as animation from './animation'
import { ChunkReader, type Checking, type Definition } from './chunk-reader'
import * as color from './color'
import { IDAT, IEND, IHDR, PLTE } from './critical'
import { eXIf, gIFg, gIFt, gIFx, oFFs, pCAL, pHYs, sCAL, sTER, tIME } from './metadata'
import * as palette from './palette'
import * as text from './text'

const definitions = new Map<string, Definition>(
  Object.entries({
    ...{ IHDR, PLTE, IDAT, IEND },
    ...{ eXIf, gIFg, gIFt, gIFx, oFFs, pCAL, pHYs, sCAL, sTER, tIME },
    ...animation,
    ...color,
    ...palette,
    ...text,
  }),
)

const opaque: Definition = (read) => {
  const size = formatSize(read.left)
  read.bytes('data')
  return size
}

export const readChunk = (png: PngFile, chunk: Chunk): ChunkReader =>
  new ChunkReader(png, chunk).run(definitions.get(chunk.type) ?? opaque)

export function checkChunk(png: PngFile, chunk: Chunk, checking: Checking): void {
  // Any bytes are valid in an IDAT or an unknown chunk, and there may be millions of those.
  const definition = chunk.type === 'IDAT' ? undefined : definitions.get(chunk.type)
  if (definition) new ChunkReader(png, chunk, checking).run(definition)
}

/** Whether a chunk's fields break no rule, so that it can be copied into a new file. */
export function isFaultless(png: PngFile, chunk: Chunk): boolean {
  let faultless = !chunk.truncated && chunk.length <= limits.metadata
  if (faultless) checkChunk(png, chunk, { report: () => (faultless = false), inflateBudget: limits.metadata })
  return faultless
}
