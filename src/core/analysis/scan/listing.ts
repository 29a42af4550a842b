import type { HitRow } from '@shared/analysis/queries'
import { lastAtOrBefore } from '@shared/range'
import type { Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'
import { countJob, rowsJob, tallyHits, type HitRun, type Scan } from './scan'

const checkpointLimit = 65_536

/**
 * All the hits of a scan, as a list of any length. It keeps only checkpoints, which say how many hits come
 * before an offset, and finds a page of hits again from the nearest one.
 */
export class Listing {
  /** Grows while `build` runs. */
  count = 0
  private readonly offsets: number[] = []
  private readonly ranks: number[] = []

  /** `base` is added to each offset that goes out, and taken from each that comes in. */
  constructor(
    readonly scan: Scan,
    readonly base = 0,
  ) {}

  get checkpointCount(): number {
    return this.offsets.length
  }

  async build(supervision?: Supervision, onGrowth?: () => void): Promise<void> {
    const spacing = this.scan.source.size / checkpointLimit
    for await (const tallies of tallyHits(this.scan, supervision)) {
      for (const { offset, count } of tallies) {
        if (offset - (this.offsets.at(-1) ?? -Infinity) >= spacing) {
          this.offsets.push(offset)
          this.ranks.push(this.count)
        }
        this.count += count
      }
      if (tallies.length > 0) onGrowth?.()
    }
  }

  async rows(start: number, count: number, supervision?: Supervision): Promise<HitRow[]> {
    const { offsets, ranks } = this
    const end = Math.min(start + count, this.count)
    const runs: HitRun[] = []
    let checkpoint = lastAtOrBefore(ranks.length, (index) => ranks[index], start)
    for (let rank = start; rank < end; checkpoint++) {
      const take = Math.min(end, ranks[checkpoint + 1] ?? end) - rank
      runs.push({ offset: offsets[checkpoint], skip: rank - ranks[checkpoint], take })
      rank += take
    }
    const rows = await runJob(rowsJob, { ...this.scan, runs }, supervision)
    return rows.map((row) => ({ ...row, offset: row.offset + this.base }))
  }

  /** How many hits start before the one at `offset`. */
  async rankOf(offset: number, supervision?: Supervision): Promise<number> {
    const { offsets } = this
    const checkpoint = lastAtOrBefore(offsets.length, (index) => offsets[index], offset - this.base)
    if (checkpoint < 0) return 0
    const length = Math.min(offset - this.base, this.scan.source.size) - offsets[checkpoint]
    const range = { offset: offsets[checkpoint], length }
    return this.ranks[checkpoint] + (await runJob(countJob, { ...this.scan, range }, supervision))
  }

  /** Offsets of hits, thinned out to about `limit`, that show where in the source the hits are. */
  landmarks(limit: number): number[] {
    const spacing = this.scan.source.size / limit
    const landmarks: number[] = []
    for (const offset of this.offsets)
      if (offset + this.base - (landmarks.at(-1) ?? -Infinity) >= spacing) landmarks.push(offset + this.base)
    return landmarks
  }
}
