import { byteClasses, type Profile } from '@shared/analysis/profile'
import { clamp, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { inLanes, type LaneItem, type LaneParams } from '../lanes'

export interface ProfileRequest {
  range: ByteRange
  /** The most bins wanted. */
  binCount: number
  /** A longer range is sampled. Null reads everything. */
  readLimit: number | null
}

interface BinParams {
  source: Content
  range: ByteRange
  binLength: number
  /** How much of each bin to read, from its middle. */
  readLength: number
}

/** The part of a profile that some neighbouring bins give. */
export type Bins = Pick<Profile, 'entropies' | 'classShares' | 'histogram'>

export const profileJob = jobType<BinParams & LaneParams, void, LaneItem<Bins>>('profile')

export const sampleLength = 4096
const bytesPerBlock = 32 << 20

export async function measureProfile(
  source: Content,
  { range, binCount: mostBins, readLimit }: ProfileRequest,
  supervision?: Supervision,
): Promise<Profile> {
  const binLength = Math.max(1, Math.ceil(range.length / mostBins))
  const binCount = Math.ceil(range.length / binLength)
  const readLength = range.length > (readLimit ?? Infinity) ? Math.min(sampleLength, binLength) : binLength
  const entropies = new Float32Array(binCount)
  const classShares = new Float32Array(binCount * byteClasses.length)
  const histogram = new Float64Array(256)
  const blocks = {
    range: { offset: 0, length: binCount },
    blockSize: clamp(Math.floor(bytesPerBlock / readLength), 1, mostBins),
  }
  let done = 0
  for await (const bins of inLanes(
    profileJob,
    { source, range, binLength, readLength },
    blocks,
    supervision,
  )) {
    entropies.set(bins.entropies, done)
    classShares.set(bins.classShares, done * byteClasses.length)
    bins.histogram.forEach((count, byte) => (histogram[byte] += count))
    done += bins.entropies.length
  }
  const bytesRead = histogram.reduce((sum, count) => sum + count)
  return { range, binLength, entropies, classShares, histogram, bytesRead }
}
