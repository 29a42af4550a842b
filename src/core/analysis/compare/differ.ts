import type { Content } from '../../bytes/content'
import { findInPlace, lengthOf, nextAnchor, shorterLength, type Anchor, type Region } from './anchors'
import { BytePair, type Places } from './byte-pair'
import { sharedRuns } from './shared-runs'

/** Long anchors come first, so that a chance likeness in inserted bytes cannot lead the comparison astray. */
const trustedLengths = [1 << 20, 1024, 16]
/** In a replacement this short, one equal byte parts two differences. In a longer one it would be chance. */
const shortReplacement = 64
/** However the data is built, the search for anchors reads it no more often than this. */
const readBudget = 48

const after = ({ a, b, length }: Anchor): Places => ({ a: a + length, b: b + length })

interface Listener {
  /** In ascending order. */
  difference(region: Region): void
  /** From 0 to 1. It is called after every read. */
  progress(fraction: number): void
}

/** Finds the differences in passes, each of which lines up what lies between the anchors of the one before. */
export class Differ {
  private readonly pair: BytePair
  private readonly totalSize: number
  /** How far each pass has looked, as the sum of its two places. */
  private readonly reached = trustedLengths.map(() => 0)
  /** Equal bytes at the end of a region, which are settled ahead of their turn. */
  private settledAhead = 0

  constructor(
    private readonly a: Content,
    private readonly b: Content,
    private readonly listener: Listener,
  ) {
    this.totalSize = a.size + b.size
    this.pair = new BytePair(a, b, () => {
      const mean = this.reached.reduce((sum, reached) => sum + reached) / this.reached.length
      listener.progress(Math.min(1, (mean + this.settledAhead) / this.totalSize))
    })
  }

  run(): void {
    let from = { a: 0, b: 0 }
    for (const run of [...sharedRuns(this.a, this.b), { a: this.a.size, b: this.b.size, length: 0 }]) {
      this.refine(this.trimmed({ from, to: run }), 0)
      from = after(run)
    }
  }

  /** Without its equal start and end, a single edit is a single difference, whatever the data. */
  private trimmed({ from, to }: Region): Region {
    const { pair } = this
    const limit = shorterLength({ from, to })
    const head = pair.equalAfter(from.a, from.b, limit, (length) =>
      this.reach(0, after({ ...from, length }), true),
    )
    const tail = pair.equalBefore(to.a, to.b, limit - head, (length) => (this.settledAhead = 2 * length))
    return { from: after({ ...from, length: head }), to: { a: to.a - tail, b: to.b - tail } }
  }

  /** The region's first bytes differ, and so do its last. */
  private refine(region: Region, pass: number): void {
    if (pass === trustedLengths.length) return this.report(region)
    const { to } = region
    let { from } = region
    const onReach = (places: Places): void => this.reach(pass, places, false)
    while (this.pair.bytesRead < readBudget * this.totalSize + 2 ** 26) {
      const anchor = nextAnchor(this.pair, { from, to }, trustedLengths[pass], onReach)
      if (!anchor) break
      this.refine({ from, to: anchor }, pass + 1)
      from = after(anchor)
      this.reach(pass, from, true)
    }
    onReach(to)
    this.refine({ from, to }, pass + 1)
  }

  /** Splits a replacement that keeps its length at the bytes that stayed the same. */
  private report({ from, to }: Region): void {
    const length = lengthOf({ from, to }, 'a')
    if (length === lengthOf({ from, to }, 'b')) {
      const needed = length <= shortReplacement ? 1 : 4
      for (let same; (same = findInPlace(this.pair, { from, to }, Infinity, needed));) {
        this.emit({ from, to: same })
        from = after({ ...same, length: this.pair.equalAfter(same.a, same.b, to.a - same.a) })
      }
    }
    this.emit({ from, to })
  }

  private emit(region: Region): void {
    if (lengthOf(region, 'a') + lengthOf(region, 'b') > 0) this.listener.difference(region)
  }

  private reach(pass: number, { a, b }: Places, isSettled: boolean): void {
    const last = isSettled ? this.reached.length - 1 : pass
    for (let index = pass; index <= last; index++) this.reached[index] = Math.max(this.reached[index], a + b)
  }
}
