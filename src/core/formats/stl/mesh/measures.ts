import { triangleFaults, type TriangleFault } from '@shared/mesh'
import type { TriangleBatch } from '../batch'
import { areaVector, floatsPerTriangle } from '../triangle'
import { angleTolerance, lengthTolerance, normalFault } from './normals'
import { talliesOf, type Tally } from './tally'

const closeCosine = Math.cos(angleTolerance)

/** All that can be told from the triangles one by one, in constant memory. */
export class Measures {
  triangles = 0
  readonly min = new Float64Array(3).fill(Infinity)
  readonly max = new Float64Array(3).fill(-Infinity)
  readonly faults: Record<TriangleFault, Tally>
  private doubleArea = 0
  private sixfoldVolume = 0
  /** Volumes are taken from the first vertex, so that a model far from the origin loses no digits. */
  private apex: number[] | null = null

  constructor(keptPlaces: number) {
    this.faults = talliesOf(triangleFaults, keptPlaces)
  }

  get area(): number {
    return this.doubleArea / 2
  }

  /** Negative for a mesh that is inside out. */
  get signedVolume(): number {
    return this.sixfoldVolume / 6
  }

  add(batch: TriangleBatch): void {
    const { kernel, floats, count, first } = batch
    const [x, y, z] = (this.apex ??= Array.from(floats.subarray(3, 6), (value) =>
      Number.isFinite(value) ? value : 0,
    ))
    const suspectCount = kernel.measure(count, x, y, z, closeCosine, lengthTolerance)
    const sums = batch.view(Float64Array, 'sums', 2)
    this.doubleArea += sums[0]
    this.sixfoldVolume += sums[1]
    this.triangles += count
    const suspects = batch.view(Uint16Array, 'suspects', suspectCount)
    for (let at = 0; at < suspectCount; at++)
      this.judge(floats, suspects[at] * floatsPerTriangle, first + suspects[at])

    kernel.findBounds(count)
    const bounds = batch.view(Float32Array, 'bounds', 8)
    for (let axis = 0; axis < 3; axis++) {
      this.min[axis] = Math.min(this.min[axis], bounds[axis])
      this.max[axis] = Math.max(this.max[axis], bounds[4 + axis])
    }
  }

  private judge(floats: Float32Array, at: number, index: number): void {
    const area = areaVector(floats, at)
    const size = Math.abs(area[0]) + Math.abs(area[1]) + Math.abs(area[2])
    if (!(size < Infinity)) return void this.faults.nonFiniteTriangles.add(index)
    if (size === 0) this.faults.degenerateTriangles.add(index)
    const fault = normalFault(floats, at)
    if (fault) this.faults[fault].add(index)
  }
}
