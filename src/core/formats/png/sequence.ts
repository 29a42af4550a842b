import type { Chunk } from './chunk'
import type { PngFile } from './png-file'

/** The fcTL and fdAT chunks, which share one count, in the order of the file. */
export function sequenced(png: PngFile): { chunk: Chunk; sequence: number }[] {
  return [...png.layout.all('fcTL'), ...png.layout.all('fdAT')]
    .filter(({ data }) => data.length >= 4)
    .sort((a, b) => a.index - b.index)
    .map((chunk) => ({ chunk, sequence: png.data(chunk, 4).readUInt32BE() }))
}
