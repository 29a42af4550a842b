import { formatSize } from '@shared/display'
import { between } from '@shared/range'
import { inflateBytes, zlibHeaderFault } from '../../../bytes/inflate'
import type { Decoder } from '../../../structure/decoder'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import { oneOf, type ChunkContext } from './values'

interface Unpacked {
  bytes: Buffer
  /** False if `bytes` is only the start. */
  whole: boolean
}

/** Enough for a first line, and too little to inflate to much. */
const glimpseSize = 512

/** Apple's tool strips the zlib wrapping from a profile, as from the image data, but not every version does. */
export const isRawDeflate = ({ isApple }: PngFile, start: Buffer): boolean =>
  isApple && zlibHeaderFault(start) !== undefined

function glimpse(d: Decoder, raw: boolean): Unpacked {
  const { bytes, outcome, headerFault, adler } = inflateBytes(d.peek(glimpseSize), Infinity, raw)
  const damaged = outcome === 'corrupt' || headerFault || (adler && adler.stored !== null)
  return { bytes: damaged ? Buffer.alloc(0) : bytes, whole: false }
}

export const metadataLimit = (d: Decoder): number => (d.checking ? limits.metadata : limits.editableText)

/** Inflates the rest of a chunk without taking it. The tree gets at most what it could edit. */
export function peekInflated(d: Decoder, { png, chunk, budget }: ChunkContext, name: string): Unpacked {
  const limit = Math.min(metadataLimit(d), budget.bytes)
  const range = between(d.offset, d.limit)
  const subject = `${chunk.type}'s ${name}`
  const raw = isRawDeflate(png, d.peek(2))
  if (limit > 0 && d.left <= limit) {
    const { bytes, outcome, reason, headerFault } = inflateBytes(d.peek(limit), limit, raw)
    budget.bytes -= bytes.length
    if (reason) {
      const cause = headerFault ? `its header ${headerFault}` : reason
      d.error('zlib', range, `${subject} should be a zlib stream, but it does not inflate: ${cause}.`)
      return glimpse(d, raw)
    }
    if (outcome === 'complete') return { bytes, whole: true }
  }
  const passed = `${formatSize(limits.metadata)} for one chunk or ${formatSize(limits.allMetadata)} for all`
  d.warning('limit', range, `${subject} was not checked: it inflates past the limit of ${passed}.`)
  return d.checking ? { bytes: Buffer.alloc(0), whole: false } : glimpse(d, raw)
}

export const compressionMethod = (d: Decoder): number => d.u8('compressionMethod', oneOf(['deflate']))
