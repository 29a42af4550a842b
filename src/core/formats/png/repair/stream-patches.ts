import { rangeEnd } from '@shared/range'
import type { Patch } from '../../../bytes/patches'
import { patchChunk, type Chunk } from '../chunk'
import type { PngFile } from '../png-file'
import type { Compressed } from '../stream/compressed'

/** Overwrites bytes of a compressed stream, which may straddle chunks, and keeps their CRCs right. */
export function patchStream(png: PngFile, stream: Compressed, position: number, bytes: Buffer): Patch[] {
  let used = 0
  return [...stream.locate(position, position + bytes.length)].flatMap((range) => {
    const chunk = png.layout.chunkAt(png.layout.indexAt(rangeEnd(range) - 1)) as Chunk
    const patch = { ...range, bytes: bytes.subarray(used, (used += range.length)) }
    return chunk.truncated ? [patch] : patchChunk(png.reader, chunk, [patch])
  })
}
