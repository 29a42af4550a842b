import { differenceOf, type Difference } from '@shared/analysis/differences'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'

/** Four numbers a difference: the offset and length in A, then in B. */
export const compareJob = jobType<{ a: Content; b: Content }, void, Float64Array>('compare')

/** Streams, in order, differences that turn `a` into `b`. The job waits while `onBatch` is behind. */
export function compare(
  a: Content,
  b: Content,
  onBatch: (differences: Difference[]) => void | Promise<void>,
  { signal, onProgress }: Supervision = {},
): Promise<void> {
  const onItem = (numbers: Float64Array): void | Promise<void> =>
    onBatch(
      Array.from({ length: numbers.length / 4 }, (_, index) => {
        const range = (at: number): Difference['a'] => ({ offset: numbers[at], length: numbers[at + 1] })
        return differenceOf(range(4 * index), range(4 * index + 2))
      }),
    )
  return runJob(compareJob, { a, b }, { signal, onProgress, onItem })
}
