import { triangleFaults, type TriangleFault } from '@shared/mesh'
import { floatsPerTriangle, type TriangleBatch } from '../triangle'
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
  private apex: Float64Array | null = null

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

  add({ floats, count, first }: TriangleBatch): void {
    const apex = (this.apex ??= Float64Array.from(floats.subarray(3, 6), (x) => (Number.isFinite(x) ? x : 0)))
    let doubleArea = 0
    let sixfoldVolume = 0
    // The vectors are spelled out, since this loop runs once for every triangle.
    for (let index = 0, at = 0; index < count; index++, at += floatsPerTriangle) {
      const ax = floats[at + 3]
      const ay = floats[at + 4]
      const az = floats[at + 5]
      const ux = floats[at + 6] - ax
      const uy = floats[at + 7] - ay
      const uz = floats[at + 8] - az
      const vx = floats[at + 9] - ax
      const vy = floats[at + 10] - ay
      const vz = floats[at + 11] - az
      const x = uy * vz - uz * vy
      const y = uz * vx - ux * vz
      const z = ux * vy - uy * vx
      const length = Math.sqrt(x * x + y * y + z * z)
      if (!(length < Infinity)) {
        this.faults.nonFiniteTriangles.add(first + index)
        continue
      }
      if (length === 0) this.faults.degenerateTriangles.add(first + index)
      doubleArea += length
      sixfoldVolume += (ax - apex[0]) * x + (ay - apex[1]) * y + (az - apex[2]) * z

      const nx = floats[at]
      const ny = floats[at + 1]
      const nz = floats[at + 2]
      const stored = Math.sqrt(nx * nx + ny * ny + nz * nz)
      if (nx * x + ny * y + nz * z > closeCosine * stored * length && Math.abs(stored - 1) < lengthTolerance)
        continue
      const fault = normalFault(floats, at)
      if (fault) this.faults[fault].add(first + index)
    }
    this.doubleArea += doubleArea
    this.sixfoldVolume += sixfoldVolume
    this.triangles += count
    for (let axis = 0; axis < 3; axis++) this.extendBounds(floats, count, axis)
  }

  private extendBounds(floats: Float32Array, count: number, axis: number): void {
    let min = this.min[axis]
    let max = this.max[axis]
    for (let at = 3 + axis, end = count * floatsPerTriangle; at < end; at += floatsPerTriangle) {
      for (let vertex = 0; vertex < 9; vertex += 3) {
        const value = floats[at + vertex]
        if (value < min && value > -Infinity) min = value
        if (value > max && value < Infinity) max = value
      }
    }
    this.min[axis] = min
    this.max[axis] = max
  }
}
