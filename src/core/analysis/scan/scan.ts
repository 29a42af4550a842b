import type { Direction, Hit, HitRow, Query } from '@shared/analysis/queries'
import { clamp, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'
import { inLanes, type Blocks, type LaneItem, type LaneParams } from '../lanes'
import { windowStep } from '../source-window'
import type { Tally } from './scanner'

/** To search a selection, give its slice as the source: offsets then count from its start. */
export interface Scan {
  source: Content
  query: Query
}

/** `take` hits, after the first `skip` of those from `offset` on. */
export interface HitRun {
  offset: number
  skip: number
  take: number
}

type LinesParams = Scan & { base: number }

export const tallyJob = jobType<Scan & LaneParams, void, LaneItem<Tally[]>>('scan.tally')
export const nearestJob = jobType<Scan & LaneParams, void, LaneItem<Hit>>('scan.nearest')
export const linesJob = jobType<LinesParams & LaneParams, void, LaneItem<Uint8Array>>('scan.lines')
export const rowsJob = jobType<Scan & { runs: HitRun[] }, HitRow[]>('scan.rows')
export const coverJob = jobType<Scan & { range: ByteRange }, ByteRange[]>('scan.cover')
export const countJob = jobType<Scan & { range: ByteRange }, number>('scan.count')

const whole = (source: Content): ByteRange => ({ offset: 0, length: source.size })

/**
 * Each block costs a message, so they are large. Slow scans get smaller ones, or progress would stall, and a lane
 * that is ahead would have too much output to hold.
 */
function blocksOf(query: Query, range: ByteRange, backwards = false): Blocks {
  const isSlow = query.kind === 'regex' || query.kind === 'strings'
  const steps = clamp(Math.floor(range.length / windowStep / 32), 4, isSlow ? 16 : 128)
  return { range, blockSize: steps * windowStep, backwards }
}

/** Counts all hits, in ascending batches of tallies. */
export const tallyHits = (scan: Scan, supervision?: Supervision): AsyncGenerator<Tally[]> =>
  inLanes(tallyJob, scan, blocksOf(scan.query, whole(scan.source)), supervision)

/** One line a hit, in UTF-8. `base` is added to each offset. */
export const hitLines = (params: LinesParams, supervision?: Supervision): AsyncGenerator<Uint8Array> =>
  inLanes(linesJob, params, blocksOf(params.query, whole(params.source)), supervision)

/** The first hit that starts at or after `from`, or the last that starts before it. It goes on round the end. */
export async function findNearest(
  scan: Scan,
  from: number,
  direction: Direction,
  supervision?: Supervision,
): Promise<(Hit & { wrapped: boolean }) | null> {
  const split = clamp(from, 0, scan.source.size)
  const halves = [
    { offset: split, length: scan.source.size - split },
    { offset: 0, length: split },
  ]
  const backwards = direction === 'backwards'
  if (backwards) halves.reverse()
  for (const range of halves) {
    const blocks = blocksOf(scan.query, range, backwards)
    for await (const hit of inLanes(nearestJob, scan, blocks, supervision))
      return { ...hit, wrapped: range !== halves[0] }
  }
  return null
}

/** The parts of a short range that lie within some match. */
export const coveredRanges = (
  scan: Scan,
  range: ByteRange,
  supervision?: Supervision,
): Promise<ByteRange[]> => runJob(coverJob, { ...scan, range }, supervision)
