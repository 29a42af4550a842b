import { constants, inflateSync } from 'node:zlib'
import { formatSize } from '@shared/display'
import { errorCode, errorMessage } from '@shared/errors'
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
  try {
    return {
      bytes: inflateSync(read.peek(glimpseSize), { finishFlush: constants.Z_SYNC_FLUSH }),
      whole: false,
    }
  } catch {
    return { bytes: Buffer.alloc(0), whole: false }
  }
}

export const metadataLimit = (read: ChunkReader): number =>
  read.checking ? limits.metadata : limits.editableText

/** Inflates the rest of a chunk without taking it. The tree gets at most what it could edit. */
export function peekInflated(read: ChunkReader, what: string): Unpacked {
  const { checking, chunk } = read
  const limit = Math.min(metadataLimit(read), checking?.inflateBudget ?? Infinity)
  const range = { offset: read.offset, length: read.left }
  if (limit > 0 && read.left <= limit) {
    try {
      const bytes = inflateSync(read.peek(limit), { maxOutputLength: limit, chunkSize: 1024 + 2 * read.left })
      if (checking) checking.inflateBudget -= bytes.length
      return { bytes, whole: true }
    } catch (error) {
      if (errorCode(error) !== 'ERR_BUFFER_TOO_LARGE') {
        read.fault(
          'zlib',
          `${chunk.type}'s ${what} should be a zlib stream, but it does not inflate: ${errorMessage(error)}.`,
          range,
        )
        return glimpse(read)
      }
      if (checking) checking.inflateBudget -= limit
    }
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
