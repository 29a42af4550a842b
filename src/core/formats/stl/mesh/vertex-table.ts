import { batchCapacity, floatsPerTriangle, type TriangleBatch } from '../triangle'

/** A slot holds a vertex's number plus one, below a few bits of its hash that spare most comparisons. */
const numberMask = 0xffffff
const negativeZero = 1 << 31

function hashOf(x: number, y: number, z: number): number {
  let hash = Math.imul(x ^ (x >>> 15), 0x9e3779b1)
  hash = Math.imul(hash ^ (hash >>> 15) ^ y, 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 15) ^ z, 0xc2b2ae35)
  hash = Math.imul(hash ^ (hash >>> 16), 0x27d4eb2f)
  return hash ^ (hash >>> 15)
}

const plain = (bits: number): number => (bits === negativeZero ? 0 : bits)

/** Numbers points in the order they first come. Points are the same if their bits are, except that -0 is +0. */
export class VertexTable {
  count = 0
  /** Three for each vertex. */
  readonly bits: Int32Array
  readonly floats: Float32Array
  private slots: Int32Array
  private readonly hashes = new Int32Array(3 * batchCapacity + 1)

  /** `capacity` is below 2^24. Memory that is never filled is never touched, and so costs nothing. */
  constructor(
    readonly capacity: number,
    expected = 0,
  ) {
    this.bits = new Int32Array(3 * capacity)
    this.floats = new Float32Array(this.bits.buffer)
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * Math.min(expected, capacity) + 16)))
  }

  hasRoomFor({ count }: TriangleBatch): boolean {
    return this.count + 3 * count <= this.capacity
  }

  clear(): void {
    this.count = 0
    this.slots.fill(0)
  }

  numberOf(x: number, y: number, z: number): number {
    this.reserve(1)
    return this.find(plain(x), plain(y), plain(z), hashOf(plain(x), plain(y), plain(z)))
  }

  /** Writes the numbers of a batch's vertices to `corners`, from `start` on. */
  weld({ bits, count }: TriangleBatch, corners: Int32Array, start: number): void {
    this.reserve(3 * count)
    const { hashes } = this
    for (let corner = 0, at = 3; corner < 3 * count; at += floatsPerTriangle - 9)
      for (const end = at + 9; at < end; at += 3)
        hashes[corner++] = hashOf(plain(bits[at]), plain(bits[at + 1]), plain(bits[at + 2]))
    this.prefetch(3 * count)
    for (let corner = 0, at = 3; corner < 3 * count; at += floatsPerTriangle - 9)
      for (const end = at + 9; at < end; at += 3, corner++)
        corners[start + corner] = this.find(
          plain(bits[at]),
          plain(bits[at + 1]),
          plain(bits[at + 2]),
          hashes[corner],
        )
  }

  /** Reads that nothing waits for miss the cache side by side, where the lookups would miss it one by one. */
  private prefetch(count: number): void {
    const { hashes, slots } = this
    const mask = slots.length - 1
    let sum = 0
    for (let corner = 0; corner < count; corner++) sum ^= slots[hashes[corner] & mask]
    hashes[count] = sum
  }

  private find(x: number, y: number, z: number, hash: number): number {
    const { slots, bits } = this
    const mask = slots.length - 1
    const tag = hash & ~numberMask
    let slot = hash & mask
    for (let entry = slots[slot]; entry !== 0; entry = slots[(slot = (slot + 1) & mask)]) {
      if ((entry & ~numberMask) !== tag) continue
      const number = (entry & numberMask) - 1
      if (bits[3 * number] === x && bits[3 * number + 1] === y && bits[3 * number + 2] === z) return number
    }
    const number = this.count++
    bits[3 * number] = x
    bits[3 * number + 1] = y
    bits[3 * number + 2] = z
    slots[slot] = tag | (number + 1)
    return number
  }

  private reserve(more: number): void {
    const needed = 1.5 * (this.count + more)
    if (needed <= this.slots.length) return
    const { bits, count } = this
    const slots = (this.slots = new Int32Array(2 ** Math.ceil(Math.log2(needed))))
    const mask = slots.length - 1
    for (let number = 0; number < count; number++) {
      const hash = hashOf(bits[3 * number], bits[3 * number + 1], bits[3 * number + 2])
      let slot = hash & mask
      while (slots[slot] !== 0) slot = (slot + 1) & mask
      slots[slot] = (hash & ~numberMask) | (number + 1)
    }
  }
}
