import { edgeFaults, type EdgeFault } from '@shared/mesh'
import type { Control } from '../../../jobs/job'
import { batchCapacity, type TriangleBatch } from '../batch'
import { talliesOf, type Tally } from './tally'
import { VertexTable } from './vertex-table'

export interface EdgeLimits {
  triangles: number
  vertices: number
}

/** At 28 bytes a triangle and 28 a vertex, these keep the edge check below 700 MiB. */
export const edgeLimits: EdgeLimits = { triangles: 16_000_000, vertices: 10_000_000 }

export interface Connections {
  vertices: number
  shells: number
  faults: Record<EdgeFault, Tally>
}

const stepSize = 1 << 13

/** Gathers the welded mesh batch by batch, then matches its edges. */
export class Topology {
  private readonly table: VertexTable
  private readonly faults: Record<EdgeFault, Tally>
  private readonly room: number
  private triangles = 0

  constructor(
    size: { most: number; expected: number },
    keptPlaces: number,
    private readonly limits: EdgeLimits,
  ) {
    this.faults = talliesOf(edgeFaults, keptPlaces)
    const triangles = (this.room = Math.min(size.most, limits.triangles))
    const capacity = Math.min(3 * triangles, limits.vertices + 3 * batchCapacity)
    const edges = { bytes: 16 * triangles + 9 * capacity + 4, reportEdge: this.reportEdge.bind(this) }
    // A closed surface has about half as many vertices as triangles.
    this.table = new VertexTable({ capacity, expected: 0.55 * size.expected, triangles, edges })
  }

  /** False once the mesh has passed a limit. */
  add(batch: TriangleBatch): boolean {
    if (this.triangles + batch.count > this.room) return false
    this.table.weld(batch, this.triangles)
    this.triangles += batch.count
    return this.table.count <= this.limits.vertices
  }

  connect(control: Control): Connections {
    const { triangles, faults } = this
    const { kernel, corners, free, count: vertices } = this.table
    kernel.placeEdges(corners.byteOffset, free, triangles, vertices)
    for (const [step, total] of [
      [kernel.countSides, triangles],
      [kernel.sumBuckets, vertices],
      [kernel.fillBuckets, triangles],
      [kernel.matchBuckets, vertices],
    ] as const) {
      for (let start = 0; start < total; start += stepSize) {
        control.checkCancelled()
        step(start, Math.min(start + stepSize, total))
      }
    }
    return { vertices, shells: kernel.countShells(), faults }
  }

  private reportEdge(kind: number, triangle: number, lower: number, upper: number): void {
    const tally = this.faults[edgeFaults[kind]]
    if (!tally.add(triangle)) return
    for (const vertex of [lower, upper])
      tally.segments.push(...this.table.floats.subarray(3 * vertex, 3 * vertex + 3))
  }
}
