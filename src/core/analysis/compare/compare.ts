import { differenceOf, type Difference, type Side } from '@shared/analysis/differences'
import type { ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'
import { laneCount, together } from '../lanes'
import type { Places } from './byte-pair'
import { findCuts } from './cuts'

/**
 * Four numbers a difference: the offset and length in A, then in B. Unless it `isWatched`, the job sends only
 * full batches, since each one that waits to be read holds it back.
 */
export const compareJob = jobType<{ a: Content; b: Content; isWatched: boolean }, void, Float64Array>(
  'compare',
)

function unpack(numbers: Float64Array, from: Places): Difference[] {
  const range = (side: Side, at: number): ByteRange => ({
    offset: from[side] + numbers[at],
    length: numbers[at + 1],
  })
  return Array.from({ length: numbers.length / 4 }, (_, index) =>
    differenceOf(range('a', 4 * index), range('b', 4 * index + 2)),
  )
}

/** Streams, in order, differences that turn `a` into `b`. The work waits while `onBatch` is behind. */
export async function compare(
  a: Content,
  b: Content,
  onBatch: (differences: Difference[]) => void | Promise<void>,
  { signal, onProgress }: Supervision = {},
): Promise<void> {
  const cuts = await findCuts(a, b, laneCount)
  const fractions = cuts.slice(1).map(() => 0)
  let partsSoFar: Promise<unknown> = Promise.resolve()

  function comparePart(part: number, stopped: AbortSignal): Promise<void> {
    const [from, to, earlierParts] = [cuts[part], cuts[part + 1], partsSoFar]
    const range = (side: Side): ByteRange => ({ offset: from[side], length: to[side] - from[side] })
    const params = { a: a.slice(range('a')), b: b.slice(range('b')), isWatched: part === 0 }
    const running = runJob(compareJob, params, {
      signal: stopped,
      onItem: (numbers) => earlierParts.then(() => onBatch(unpack(numbers, from))),
      onProgress(fraction) {
        fractions[part] = fraction
        onProgress?.(
          fractions.reduce((sum, each) => sum + each),
          fractions.length,
        )
      },
    }).then(() => void (fractions[part] = 1))
    partsSoFar = Promise.all([earlierParts, running])
    partsSoFar.catch(() => undefined)
    return running
  }

  await together(
    fractions.map((_, part) => (stopped) => comparePart(part, stopped)),
    signal,
  )
}
