import type { ByteRange } from '@shared/range'
import { chunksSync, type ByteSource } from './byte-source'
import { Content, type Splice } from './content'
import type { Sink } from './sink'
import { SourceReader } from './source-reader'

/** Replaces `length` bytes at `offset` with `bytes`. A run of patches ascends and does not overlap. */
export interface Patch extends ByteRange {
  bytes: Uint8Array
}

/** A patch whose `inserted` bytes are the next ones in a spool. */
export interface SpooledPatch extends ByteRange {
  inserted: number
}

const separatePatchLimit = 2048

/**
 * Writes the patches' bytes to `sink`, for `spooledSplices` to turn into an edit. Past a few thousand patches,
 * near neighbours are merged with the bytes between them, so that ten million do not make ten million pieces.
 */
export function spoolPatches(source: ByteSource, patches: Iterable<Patch>, sink: Sink): SpooledPatch[] {
  const spooled: SpooledPatch[] = []
  const mergeGap = Math.max(4096, source.size / 16_384)
  const gaps = new GapCopier(source, sink)
  for (const { offset, length, bytes } of patches) {
    const last = spooled.at(-1)
    const gap = last ? offset - last.offset - last.length : Infinity
    if (gap < 0) throw new RangeError(`The patch at ${offset} overlaps the one before it.`)
    if (last && (gap === 0 || (spooled.length >= separatePatchLimit && gap <= mergeGap))) {
      gaps.copy(offset - gap, gap)
      last.length += gap + length
      last.inserted += gap + bytes.length
    } else {
      spooled.push({ offset, length, inserted: bytes.length })
    }
    sink.write(bytes)
  }
  return spooled
}

export function spooledSplices(patches: readonly SpooledPatch[], spool: Content): Splice[] {
  let used = 0
  return patches.map(({ offset, length, inserted }) => {
    const content = spool.slice({ offset: used, length: inserted })
    used += inserted
    return { offset, length, content }
  })
}

export const patchSplices = (patches: Iterable<Patch>): Splice[] =>
  Array.from(patches, ({ offset, length, bytes }) => ({ offset, length, content: Content.fromBytes(bytes) }))

class GapCopier {
  private static readonly smallGap = 16 * 1024
  private readonly reader: SourceReader

  constructor(
    private readonly source: ByteSource,
    private readonly sink: Sink,
  ) {
    this.reader = new SourceReader(source)
  }

  copy(offset: number, length: number): void {
    if (length <= GapCopier.smallGap) this.sink.write(this.reader.bytes(offset, length))
    else for (const { bytes } of chunksSync(this.source, { offset, length })) this.sink.write(bytes)
  }
}
