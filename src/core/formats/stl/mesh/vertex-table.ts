import instantiate from '../assembly/mesh?assembly'
import { batchCapacity, type TriangleBatch } from '../batch'
import { floatsPerTriangle } from '../triangle'

type Step = (start: number, end: number) => void

interface MeshKernel extends Record<'countSides' | 'sumBuckets' | 'fillBuckets' | 'matchBuckets', Step> {
  batch: WebAssembly.Global
  placeTable(vertices: number, slots: number, slotCount: number): void
  countVertices(): number
  clearTable(): void
  numberOf(x: number, y: number, z: number): number
  weld(count: number, corners: number): void
  placeEdges(corners: number, free: number, triangles: number, vertices: number): void
  countShells(): number
}

export interface TableOptions {
  /** Fewer than 2^24. */
  capacity: number
  expected?: number
  /** How many triangles `corners` has room for. */
  triangles?: number
  /** Room for the edge check, and where it reports. */
  edges?: { bytes: number; reportEdge(kind: number, triangle: number, lower: number, upper: number): void }
}

const pageSize = 65_536
const slotsFor = (vertices: number): number => 2 ** Math.ceil(Math.log2(1.5 * vertices + 16))

/** Numbers points in the order they first come. Memory that is never filled is never touched, and costs nothing. */
export class VertexTable {
  readonly kernel: MeshKernel
  /** Three for each vertex. */
  readonly bits: Int32Array
  readonly floats: Float32Array
  /** Three vertex numbers for each triangle. */
  readonly corners: Int32Array
  /** Where the room for the edge check starts. It overwrites the slots, so nothing can be welded after it. */
  readonly free: number
  private readonly batch: Int32Array
  private readonly capacity: number

  constructor({ capacity, expected = 0, triangles = batchCapacity, edges }: TableOptions) {
    const kernel = instantiate<MeshKernel>({ edges: { reportEdge: edges?.reportEdge ?? (() => undefined) } })
    const vertices = kernel.memory.buffer.byteLength
    const corners = vertices + 12 * capacity
    const slots = corners + 12 * triangles
    const end = slots + Math.max(4 * slotsFor(capacity + 1), edges?.bytes ?? 0)
    kernel.memory.grow(Math.ceil((end - vertices) / pageSize))
    this.free = slots
    kernel.placeTable(vertices, slots, slotsFor(Math.min(expected, capacity)))
    const { buffer } = kernel.memory
    this.kernel = kernel
    this.capacity = capacity
    this.bits = new Int32Array(buffer, vertices, 3 * capacity)
    this.floats = new Float32Array(buffer, vertices, 3 * capacity)
    this.corners = new Int32Array(buffer, corners, 3 * triangles)
    this.batch = new Int32Array(buffer, kernel.batch.value, batchCapacity * floatsPerTriangle)
  }

  get count(): number {
    return this.kernel.countVertices()
  }

  hasRoomFor({ count }: TriangleBatch): boolean {
    return this.count + 3 * count <= this.capacity
  }

  clear(): void {
    this.kernel.clearTable()
  }

  numberOf(x: number, y: number, z: number): number {
    return this.kernel.numberOf(x, y, z)
  }

  /** Writes the numbers of a batch's vertices to `corners`, from a triangle on. */
  weld({ bits, count }: TriangleBatch, firstTriangle = 0): void {
    this.batch.set(bits.subarray(0, count * floatsPerTriangle))
    this.kernel.weld(count, this.corners.byteOffset + 12 * firstTriangle)
  }
}
