import { edgeFaults, type EdgeFault } from '@shared/mesh'
import type { Control } from '../../../jobs/job'
import { talliesOf, type Tally } from './tally'
import type { VertexTable } from './vertex-table'

/** How the triangles at an edge use it. A sound edge is run along once each way. */
const [upward, downward, bothWays, sameWayTwice, crowded] = [1, 2, 3, 4, 5]
const stepSize = 1 << 14

/**
 * Sorts the triangles' sides by their lower vertex, and matches them within each such bucket by their upper one.
 * That takes linear time even where a million triangles meet at one vertex. A side is 4 × triangle + corner.
 */
export class EdgeMatcher {
  readonly faults: Record<EdgeFault, Tally>
  shells = 0
  private readonly bucketEnds: Int32Array
  private readonly sides: Int32Array
  /** By upper vertex, for the bucket in hand: the edge's use, and its first side. */
  private readonly uses: Uint8Array
  private readonly firstSides: Int32Array
  /** A forest of triangles, with one tree for each shell. Each holds how far back its parent is. */
  private readonly parents: Int32Array

  constructor(
    private readonly corners: Int32Array,
    private readonly table: VertexTable,
    keptPlaces: number,
  ) {
    this.faults = talliesOf(edgeFaults, keptPlaces)
    this.bucketEnds = new Int32Array(table.count + 1)
    this.sides = new Int32Array(corners.length)
    this.uses = new Uint8Array(table.count)
    this.firstSides = new Int32Array(table.count)
    this.parents = new Int32Array(corners.length / 3)
  }

  run(control: Control): void {
    const inSteps = (total: number, step: (start: number, end: number) => void): void => {
      for (let start = 0; start < total; start += stepSize) {
        control.checkCancelled()
        step(start, Math.min(start + stepSize, total))
      }
    }
    const { bucketEnds, parents, table } = this
    inSteps(parents.length, (start, end) => this.countSides(start, end))
    inSteps(table.count, (start, end) => {
      for (let vertex = start; vertex < end; vertex++) bucketEnds[vertex + 1] += bucketEnds[vertex]
    })
    inSteps(parents.length, (start, end) => this.fillBuckets(start, end))
    inSteps(table.count, (start, end) => this.matchBuckets(start, end))
  }

  /** A triangle with a repeated vertex is a line or a point, which has no part in the surface. */
  private countSides(start: number, end: number): void {
    const { corners, bucketEnds } = this
    for (let triangle = start; triangle < end; triangle++) {
      const a = corners[3 * triangle]
      const b = corners[3 * triangle + 1]
      const c = corners[3 * triangle + 2]
      if (a === b || b === c || c === a) continue
      bucketEnds[Math.min(a, b) + 1]++
      bucketEnds[Math.min(b, c) + 1]++
      bucketEnds[Math.min(c, a) + 1]++
      this.shells++
    }
  }

  private fillBuckets(start: number, end: number): void {
    const { corners, bucketEnds, sides } = this
    for (let triangle = start; triangle < end; triangle++) {
      const a = corners[3 * triangle]
      const b = corners[3 * triangle + 1]
      const c = corners[3 * triangle + 2]
      if (a === b || b === c || c === a) continue
      sides[bucketEnds[Math.min(a, b)]++] = 4 * triangle
      sides[bucketEnds[Math.min(b, c)]++] = 4 * triangle + 1
      sides[bucketEnds[Math.min(c, a)]++] = 4 * triangle + 2
    }
  }

  private matchBuckets(start: number, end: number): void {
    const { corners, bucketEnds, sides, uses, firstSides } = this
    for (let lower = start; lower < end; lower++) {
      const first = lower === 0 ? 0 : bucketEnds[lower - 1]
      const last = bucketEnds[lower]
      for (let at = first; at < last; at++) {
        const side = sides[at]
        const corner = side - (side >> 2)
        const from = corners[corner]
        const upper = from === lower ? corners[(side & 3) === 2 ? corner - 2 : corner + 1] : from
        const way = from === lower ? upward : downward
        const use = uses[upper]
        sides[at] = upper
        if (use === 0) {
          uses[upper] = way
          firstSides[upper] = side
        } else {
          uses[upper] = use >= bothWays ? crowded : use === way ? sameWayTwice : bothWays
          this.join(firstSides[upper] >> 2, side >> 2)
        }
      }
      for (let at = first; at < last; at++) {
        const upper = sides[at]
        if (uses[upper] !== 0 && uses[upper] !== bothWays) this.report(lower, upper)
        uses[upper] = 0
      }
    }
  }

  private report(lower: number, upper: number): void {
    const use = this.uses[upper]
    const { openEdges, nonManifoldEdges, misorientedEdges } = this.faults
    const tally = use === crowded ? nonManifoldEdges : use === sameWayTwice ? misorientedEdges : openEdges
    if (!tally.add(this.firstSides[upper] >> 2)) return
    for (const vertex of [lower, upper])
      tally.segments.push(...this.table.floats.subarray(3 * vertex, 3 * vertex + 3))
  }

  private join(one: number, other: number): void {
    const a = this.rootOf(one)
    const b = this.rootOf(other)
    if (a === b) return
    this.parents[Math.max(a, b)] = Math.abs(a - b)
    this.shells--
  }

  private rootOf(triangle: number): number {
    const { parents } = this
    let node = triangle
    // Each node on the way is moved up to its grandparent, which keeps the trees flat.
    while (parents[node] !== 0) node -= parents[node] += parents[node - parents[node]]
    return node
  }
}
