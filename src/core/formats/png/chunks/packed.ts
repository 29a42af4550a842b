import { formatSize } from '@shared/display'
import { inflateBytes } from '../../../bytes/inflate'
import { limits } from '../limits'
import type { ChunkReader } from './chunk-reader'

export interface Unpacked {
  bytes: Buffer
  /** False if `bytes` is only the start. */
  whole: boolean
}

/** Enough for a first line, and too little to inflate to much. */
const glimpseSize = 512

function glimpse(read: ChunkReader): Unpacked {
  const { bytes, outcome, headerFault, adler } = inflateBytes(read.peek(glimpseSize), Infinity)
  const damaged = outcome === 'corrupt' || headerFault || (adler && adler.stored !== null)
  return { bytes: damaged ? Buffer.alloc(0) : bytes, whole: false }
}

export const metadataLimit = (read: ChunkReader): number =>
  read.checking ? limits.metadata : limits.editableText

/** Inflates the rest of a chunk without taking it. The tree gets at most what it could edit. */
export function peekInflated(read: ChunkReader, what: string): Unpacked {
  const { checking, chunk } = read
  const limit = Math.min(metadataLimit(read), checking?.inflateBudget ?? Infinity)
  const range = { offset: read.offset, length: read.left }
  if (limit > 0 && read.left <= limit) {
    const { bytes, outcome, reason } = inflateBytes(read.peek(limit), limit)
    if (checking) checking.inflateBudget -= bytes.length
    if (reason) {
      const message = `${chunk.type}'s ${what} should be a zlib stream, but it does not inflate: ${reason}.`
      read.fault('zlib', message, range)
      return glimpse(read)
    }
    if (outcome === 'complete') return { bytes, whole: true }
  }
  const passed = `${formatSize(limits.metadata)} for one chunk or ${formatSize(limits.allMetadata)} for all`
  read.fault(
    'limit',
    `${chunk.type}'s ${what} was not checked: it inflates past the limit of ${passed}.`,
    range,
    'warning',
  )
  return checking ? { bytes: Buffer.alloc(0), whole: false } : glimpse(read)
}

export const compressionMethod = (read: ChunkReader): number =>
  read.integer('compressionMethod', 'u8', { names: { 0: 'deflate' } })
