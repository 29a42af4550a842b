import instantiate from './assembly/batch?assembly'
import { floatsPerTriangle } from './triangle'

export const batchCapacity = 2048

type Region = 'records' | 'floats' | 'attributes' | 'offsets' | 'bounds' | 'sums' | 'suspects'

interface BatchKernel extends Record<Region, WebAssembly.Global> {
  unpack(count: number, firstOffset: number): void
  findBounds(count: number): void
  measure(count: number, x: number, y: number, z: number, closeCosine: number, slack: number): number
}

/** A run of triangles in either encoding. Readers reuse one batch, so it is valid until the next is asked for. */
export class TriangleBatch {
  count = 0
  /** How many triangles came before this batch. */
  first = 0
  readonly kernel = instantiate<BatchKernel>()
  readonly floats = this.view(Float32Array, 'floats', batchCapacity * floatsPerTriangle)
  /** The same floats as bits, which keeps the payload of a NaN. */
  readonly bits = this.view(Int32Array, 'floats', batchCapacity * floatsPerTriangle)
  readonly attributes = this.view(Uint16Array, 'attributes', batchCapacity)
  readonly offsets = this.view(Float64Array, 'offsets', batchCapacity)

  view<View>(
    type: new (buffer: ArrayBuffer, offset: number, length: number) => View,
    region: Region,
    length: number,
  ): View {
    return new type(this.kernel.memory.buffer, this.kernel[region].value, length)
  }
}
