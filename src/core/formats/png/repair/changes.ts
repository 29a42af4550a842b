import { UserError } from '@shared/errors'
import { rangeEnd } from '@shared/range'
import type { Json } from '@shared/structure'
import { chunksSync } from '../../../bytes/byte-source'
import type { Patch } from '../../../bytes/patches'
import type { Control } from '../../../jobs/job'
import type { MaybePromise } from '../../../structure/format'
import { computedCrc, crcOffset, encodeChunk, patchChunk, rangeOf, uint32, type Chunk } from '../chunk'
import { chunkTypes, isMetadata } from '../chunk-types'
import { encodeHeader, headerLength } from '../header'
import { defaultImage, imageOf, sequenced } from '../images'
import { limits } from '../limits'
import type { ChangeName } from '../operation-names'
import type { PngFile } from '../png-file'
import { pngSignature } from '../signature'
import { Compressed } from '../stream/compressed'
import { inflate } from '../../../bytes/inflate'
import { CrcFaults } from './crc-faults'
import { headerFromData } from './header-recovery'

type Change = (png: PngFile, args: Json | undefined, control: Control) => MaybePromise<Iterable<Patch>>

const nothing = Buffer.alloc(0)
const endChunk = encodeChunk('IEND')
const defaultZlibHeader = Buffer.of(0x78, 0x9c)

const dropped = (chunk: Chunk): Patch => ({ ...rangeOf(chunk), bytes: nothing })

const setFirstWord = ({ reader }: PngFile, chunk: Chunk, value: number): Patch[] =>
  patchChunk(reader, chunk, [{ offset: chunk.data.offset, length: 4, bytes: uint32(value) }])

/** Overwrites bytes of a compressed stream, which may straddle chunks, and keeps their CRCs right. */
function patchStream(png: PngFile, stream: Compressed, position: number, bytes: Buffer): Patch[] {
  let used = 0
  return [...stream.locate(position, position + bytes.length)].flatMap((range) => {
    const chunk = png.layout.chunkAt(png.layout.indexAt(rangeEnd(range) - 1)) as Chunk
    const patch = { ...range, bytes: bytes.subarray(used, (used += range.length)) }
    return chunk.truncated ? [patch] : patchChunk(png.reader, chunk, [patch])
  })
}

function* copyOf(png: PngFile, chunk: Chunk, offset: number): Generator<Patch> {
  for (const { bytes } of chunksSync(png.source, chunk))
    yield { offset, length: 0, bytes: Buffer.from(bytes) }
}

/** What completes a file that lacks only its last CRC or its IEND, or null if more is missing. */
export function completion(png: PngFile): Patch | null {
  const { layout, reader } = png
  const last = layout.chunkAt(layout.count - 1)
  if (!(layout.isCutShort || last?.truncated) || layout.countOf('IDAT') === 0) return null
  const offset = layout.offsetAt(layout.count - 1)
  const append = (bytes: Buffer): Patch => ({ offset: reader.size, length: 0, bytes })
  const continuing = (from: number, whole: Buffer): Patch | null => {
    const present = reader.bytes(from, whole.length)
    return whole.subarray(0, present.length).equals(present) ? append(whole.subarray(present.length)) : null
  }
  if (!last) return continuing(offset, endChunk) ?? { offset, length: 0, bytes: endChunk }
  if (!last.truncated) return append(endChunk)
  if (last.type === 'IEND') return continuing(offset, endChunk)
  if (last.data.length < last.declaredLength) return null
  return continuing(crcOffset(last), Buffer.concat([uint32(computedCrc(reader, last)), endChunk]))
}

/** Where a chunk that is out of place belongs. */
function placeFor({ layout }: PngFile, chunk: Chunk): number | undefined {
  const place = chunkTypes.get(chunk.type)?.place
  const image = layout.first('IDAT')?.offset ?? Infinity
  const palette = layout.first('PLTE')?.offset ?? Infinity
  const last = layout.last('IDAT')
  const offset = place
    ? Math.min(image, place === 'before palette' ? palette : Infinity)
    : last && rangeEnd(last)
  return offset && offset < Infinity ? offset : undefined
}

/** Those that act on one chunk take its offset. */
export const changes = {
  signature: ({ signature }) => [{ offset: 0, length: signature.length, bytes: pngSignature }],

  /** Without an offset, every chunk for which there is more than a guess. */
  async crcs(png, offset, control) {
    const faults = await CrcFaults.find(png, control)
    return (function* () {
      for (const { chunk, remedy } of faults)
        if (remedy && (offset === undefined ? remedy.kind !== 'guess' : offset === chunk.offset))
          yield* remedy.patches()
    })()
  },

  refit(png, offset) {
    const chunk = png.chunkNamed(offset)
    return chunk.truncated ? [] : patchChunk(png.reader, chunk, [])
  },

  end: (png) => [completion(png) ?? []].flat(),

  async size(png, _, control) {
    const chunk = png.layout.first('IHDR')
    const stream = Compressed.ofImage(png, defaultImage(png))
    const { size } = inflate(stream, { limit: limits.inflatedImage, control })
    const header = png.header && (await headerFromData(png.header, stream, size, control))
    if (!chunk || !header) return []
    return patchChunk(png.reader, chunk, [
      { offset: chunk.data.offset, length: headerLength, bytes: encodeHeader(header) },
    ])
  },

  zlibHeader: (png, offset) =>
    patchStream(png, Compressed.ofImage(png, imageOf(png, png.chunkNamed(offset))), 0, defaultZlibHeader),

  async adler(png, offset, control) {
    const stream = Compressed.ofImage(png, imageOf(png, png.chunkNamed(offset)))
    const { adler } = inflate(stream, { limit: limits.inflatedImage, control })
    return adler ? patchStream(png, stream, adler.position, uint32(adler.computed)) : []
  },

  frameCount(png) {
    const chunk = png.layout.first('acTL')
    return chunk && !chunk.truncated && chunk.data.length >= 4
      ? setFirstWord(png, chunk, png.layout.countOf('fcTL'))
      : []
  },

  *renumber(png, _, control) {
    for (const [expected, { chunk, sequence }] of sequenced(png).entries()) {
      control.checkCancelled()
      if (sequence !== expected && !chunk.truncated) yield* setFirstWord(png, chunk, expected)
    }
  },

  *reorder(png) {
    const present = sequenced(png)
    const sorted = present.toSorted((a, b) => a.sequence - b.sequence)
    for (const [index, { chunk }] of present.entries()) {
      if (sorted[index].chunk === chunk) continue
      yield* copyOf(png, sorted[index].chunk, chunk.offset)
      yield dropped(chunk)
    }
  },

  *move(png, offset) {
    const chunk = png.chunkNamed(offset)
    const place = placeFor(png, chunk)
    if (place === undefined) return
    if (place > chunk.offset) yield dropped(chunk)
    yield* copyOf(png, chunk, place)
    if (place <= chunk.offset) yield dropped(chunk)
  },

  remove(png, offset) {
    const stray = typeof offset === 'number' ? png.layout.strays.get(png.layout.indexAt(offset)) : undefined
    return [{ ...rangeOf(stray ?? png.chunkNamed(offset)), bytes: nothing }]
  },

  *strip(png) {
    for (const chunk of png.layout.chunks()) if (isMetadata(chunk.type)) yield dropped(chunk)
  },

  addText({ layout }) {
    const offset = layout.first('IDAT')?.offset
    if (offset === undefined) throw new UserError('This file has no image data to put a text chunk before.')
    return [{ offset, length: 0, bytes: encodeChunk('tEXt', Buffer.from('Comment\0')) }]
  },
} satisfies Record<ChangeName, Change>
