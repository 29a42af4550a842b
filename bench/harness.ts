import { spawnSync } from 'node:child_process'
import { createCipheriv } from 'node:crypto'
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs'

export { hasCommand as hasTool } from '../scripts/setup/process.js'

export const MiB = 2 ** 20
export const GiB = 2 ** 30

/** One figure beside its reference, both from this run. */
export interface Comparison {
  name: string
  ours: number
  reference: number
  /** What the reference is, such as "pngcheck". */
  against: string
  unit: 'ms' | 'MiB'
  /** The target: at most this ratio, or at most this much more. Left out for a figure that is only reported. */
  atMost?: { ratio: number } | { more: number }
}

export interface Bench {
  /** An empty folder, removed after the suite. */
  folder: string
  report(comparison: Comparison): void
  /** Says why a comparison could not be made, such as a missing peer. */
  skip(name: string, reason: string): void
}

/** The default export of `bench/<name>.bench.ts`. Jobs run on real workers. */
export type Suite = (bench: Bench) => Promise<void>

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

/** The median time of each piece of work in ms. They take turns, after one warm-up, so that noise hits all alike. */
export async function race(works: (() => unknown)[], rounds = 5): Promise<number[]> {
  const times = works.map((): number[] => [])
  for (let round = 0; round <= rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now()
      await work()
      if (round > 0) times[index].push(performance.now() - start)
    }
  }
  return times.map(median)
}

/** Runs a peer with its output discarded. */
export function runTool(command: string, args: string[], goodStatuses = [0]): void {
  const { status, error, stderr } = spawnSync(command, args, { stdio: ['ignore', 'ignore', 'pipe'] })
  if (error || !goodStatuses.includes(status ?? -1)) throw new Error(`${command} failed: ${error ?? stderr}`)
}

/** Writes `size` pseudo-random bytes, the same for the same seed. */
export function writeRandomFile(path: string, size: number, seed = 1): string {
  const keystream = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16))
  const zeros = Buffer.alloc(4 * MiB)
  const fd = openSync(path, 'w')
  for (let left = size; left > 0; left -= zeros.length)
    writeSync(fd, keystream.update(zeros.subarray(0, left)))
  fsyncSync(fd)
  closeSync(fd)
  return path
}
