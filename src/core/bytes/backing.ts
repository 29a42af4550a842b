/** What a piece points into. Reads lie within `size`, and fill `target` or throw. */
export interface Backing {
  readonly size: number
  read(target: Uint8Array, offset: number): Promise<void>
  readSync(target: Uint8Array, offset: number): void
}

abstract class InMemoryBacking implements Backing {
  abstract readonly size: number
  abstract readSync(target: Uint8Array, offset: number): void

  async read(target: Uint8Array, offset: number): Promise<void> {
    this.readSync(target, offset)
  }
}

/** Added bytes. They lie in shared memory, so that a job sees them without a copy. */
export class MemoryBacking extends InMemoryBacking {
  readonly size: number

  constructor(readonly bytes: Uint8Array) {
    super()
    this.size = bytes.length
  }

  readSync(target: Uint8Array, offset: number): void {
    target.set(this.bytes.subarray(offset, offset + target.length))
  }
}

/** A pattern repeated without end. */
export class PatternBacking extends InMemoryBacking {
  readonly size = Number.MAX_SAFE_INTEGER

  constructor(readonly pattern: Uint8Array) {
    super()
  }

  readSync(target: Uint8Array, offset: number): void {
    if (target.length === 0) return
    const phase = offset % this.pattern.length
    const rotated = Buffer.concat([this.pattern.subarray(phase), this.pattern.subarray(0, phase)])
    Buffer.from(target.buffer, target.byteOffset, target.length).fill(rotated)
  }
}

const blockSize = 64 * 1024
const newBlock = (size: number): MemoryBacking =>
  new MemoryBacking(new Uint8Array(new SharedArrayBuffer(size)))
let block = newBlock(0)
let blockUsed = 0

/** Copies bytes to the end of an append-only block, so that a run of typing becomes one piece. */
export function storeBytes(bytes: Uint8Array): { backing: MemoryBacking; offset: number } {
  if (blockUsed + bytes.length > block.size) {
    block = newBlock(Math.max(blockSize, bytes.length))
    blockUsed = 0
  }
  const offset = blockUsed
  block.bytes.set(bytes, offset)
  blockUsed += bytes.length
  return { backing: block, offset }
}
