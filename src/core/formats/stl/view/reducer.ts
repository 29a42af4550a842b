import { VertexTable } from '../mesh/vertex-table'
import type { TriangleBatch } from '../batch'
import { areaVector, floatsPerTriangle } from '../triangle'

export interface Survey {
  triangles: number
  /** A geometric mean, which a few absurd triangles cannot spoil. */
  typicalArea: number
}

export function survey(batches: Iterable<TriangleBatch>): Survey {
  let [triangles, samples, logSum] = [0, 0, 0]
  for (const { floats, count } of batches) {
    triangles += count
    for (let index = 0; index < count; index += 61) {
      const log = Math.log(Math.hypot(...areaVector(floats, index * floatsPerTriangle)) / 2)
      if (!Number.isFinite(log)) continue
      logSum += log
      samples++
    }
  }
  return { triangles, typicalArea: Math.exp(logSum / Math.max(1, samples)) }
}

/** A grid cell that the surface crosses leaves about this many triangles for each square of its side. */
const trianglesPerCell = 3

/**
 * Reduces a mesh in one pass, by merging the vertices in each cell of a grid into the first that fell there.
 * What is left is a surface without new holes, each of whose triangles stands for one triangle of the file.
 */
export class Reducer {
  /** The nine coordinates of the triangle that `keeps` last kept. */
  readonly bits = new Int32Array(9)
  private readonly cellSize: number
  private readonly cells = new Float32Array(9)
  private readonly cellBits = new Int32Array(this.cells.buffer)
  private readonly table: VertexTable
  private readonly representatives: Int32Array
  private kept = 0

  constructor(
    private readonly mesh: Survey,
    private readonly limit: number,
  ) {
    const aim = limit / 4
    this.cellSize = Math.sqrt((trianglesPerCell * mesh.typicalArea * mesh.triangles) / aim)
    this.table = new VertexTable({ capacity: 3 * limit })
    this.representatives = new Int32Array(9 * limit)
  }

  keeps({ floats, bits }: TriangleBatch, at: number, index: number): boolean {
    const { cells, cellBits, table, representatives } = this
    for (let coordinate = 0; coordinate < 9; coordinate++)
      cells[coordinate] = Math.floor(floats[at + coordinate] / this.cellSize)
    if (this.shareCell(0, 3) || this.shareCell(3, 6) || this.shareCell(6, 0)) return false
    // Scattered triangles do not merge, so they are thinned evenly to stay within the limit.
    if (this.kept + 1 > (this.limit / 2) * (1 + (index + 1) / this.mesh.triangles)) return false
    this.kept++
    for (let corner = 0; corner < 9; corner += 3) {
      const known = table.count
      const cell = table.numberOf(cellBits[corner], cellBits[corner + 1], cellBits[corner + 2])
      for (let axis = 0; axis < 3; axis++) {
        if (cell === known) representatives[3 * cell + axis] = bits[at + corner + axis]
        this.bits[corner + axis] = representatives[3 * cell + axis]
      }
    }
    return true
  }

  private shareCell(a: number, b: number): boolean {
    const { cells } = this
    return cells[a] === cells[b] && cells[a + 1] === cells[b + 1] && cells[a + 2] === cells[b + 2]
  }
}
