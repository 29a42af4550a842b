import type { Digests, HashId } from '@shared/analysis/hashes'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'
import { laneCount, together } from '../lanes'

/** Its items say how many bytes it has hashed. */
export const hashJob = jobType<{ source: Content; algorithms: HashId[] }, Digests, number>('hash')

/** Rough time for the same bytes, to give each thread a like share. */
const costs: Record<HashId, number> = {
  crc32: 2,
  adler32: 4,
  md5: 12,
  sha1: 5,
  sha256: 6,
  sha512: 10,
  'sha3-256': 20,
  blake3: 13,
  xxhash64: 1,
}

/** Below this, a second thread takes longer to start than it saves. */
const sharedFrom = 4 << 20

function shareOut(algorithms: HashId[], threads: number): HashId[][] {
  const shares = Array.from({ length: Math.min(threads, algorithms.length) }, () => ({
    cost: 0,
    algorithms: [] as HashId[],
  }))
  for (const algorithm of algorithms.toSorted((a, b) => costs[b] - costs[a])) {
    const lightest = shares.reduce((best, share) => (share.cost < best.cost ? share : best))
    lightest.cost += costs[algorithm]
    lightest.algorithms.push(algorithm)
  }
  return shares.map((share) => share.algorithms)
}

/** Threads share out the algorithms and keep pace with each other, so that the disk is read once. */
export async function computeHashes(
  source: Content,
  algorithms: HashId[],
  { signal, onProgress }: Supervision = {},
): Promise<Digests> {
  const shares = shareOut([...new Set(algorithms)], source.size < sharedFrom ? 1 : laneCount)
  // A thread that has not started holds nobody back: it may be waiting for the worker of one that has.
  const positions = shares.map(() => Infinity)
  const sleepers: (() => void)[] = []

  function move(thread: number, position: number): void {
    positions[thread] = position
    for (const wake of sleepers.splice(0)) wake()
  }

  function hashShare(thread: number, stopped: AbortSignal): Promise<Digests> {
    // The thread that is furthest behind never sleeps, and wakes the others when it moves or stops.
    async function onItem(position: number): Promise<void> {
      move(thread, position)
      while (Math.min(...positions) < position && !stopped.aborted)
        await new Promise<void>((wake) => sleepers.push(wake))
      onProgress?.(position, source.size)
    }
    const params = { source, algorithms: shares[thread] }
    return runJob(hashJob, params, { signal: stopped, onItem }).finally(() => move(thread, Infinity))
  }

  const works = shares.map((_, thread) => (stopped: AbortSignal) => hashShare(thread, stopped))
  return Object.assign({}, ...(await together(works, signal)))
}
