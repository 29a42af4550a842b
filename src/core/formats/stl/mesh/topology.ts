import type { EdgeFault } from '@shared/mesh'
import type { Control } from '../../../jobs/job'
import { batchCapacity, type TriangleBatch } from '../triangle'
import { EdgeMatcher } from './edge-matcher'
import type { Tally } from './tally'
import { VertexTable } from './vertex-table'

export interface EdgeLimits {
  triangles: number
  vertices: number
}

/** At 28 bytes a triangle and about 32 a vertex, these keep the edge check below 1 GiB. */
export const edgeLimits: EdgeLimits = { triangles: 16_000_000, vertices: 10_000_000 }

export interface Connections {
  vertices: number
  shells: number
  faults: Record<EdgeFault, Tally>
}

/** Gathers the welded mesh, batch by batch. */
export class Topology {
  private readonly table: VertexTable
  private readonly corners: Int32Array
  private triangles = 0

  constructor(
    mostTriangles: number,
    expectedTriangles: number,
    private readonly limits: EdgeLimits,
  ) {
    const triangles = Math.min(mostTriangles, limits.triangles)
    this.corners = new Int32Array(3 * triangles)
    const capacity = Math.min(3 * triangles, limits.vertices + 3 * batchCapacity)
    this.table = new VertexTable(capacity, expectedTriangles / 2)
  }

  /** False once the mesh has passed a limit. */
  add(batch: TriangleBatch): boolean {
    if (this.triangles + batch.count > this.limits.triangles) return false
    this.table.weld(batch, this.corners, 3 * this.triangles)
    this.triangles += batch.count
    return this.table.count <= this.limits.vertices
  }

  connect(keptPlaces: number, control: Control): Connections {
    const matcher = new EdgeMatcher(this.corners.subarray(0, 3 * this.triangles), this.table, keptPlaces)
    matcher.run(control)
    return { vertices: this.table.count, shells: matcher.shells, faults: matcher.faults }
  }
}
