import type { Side } from '@shared/analysis/differences'
import type { ByteSource } from '../../bytes/byte-source'
import { kernelBytes, SourceWindow, windowStep } from '../source-window'
import instantiate from './assembly/compare?assembly'

interface Kernel {
  windowA: WebAssembly.Global
  windowB: WebAssembly.Global
  equalAfter(a: number, b: number, length: number): number
  equalBefore(a: number, b: number, length: number): number
  firstAgreement(a: number, b: number, placeCount: number, needed: number): number
  clearTable(blockCount: number): void
  addBlocks(at: number, count: number, stride: number, span: number, first: number): void
  findBlock(at: number, count: number, stride: number, span: number): number
  lastFoundBlock(): number
}

/** A place in each document. */
export type Places = Record<Side, number>

/** Blocks of `span` bytes that start every `stride` bytes of one document, from `start` on. */
export interface Samples {
  side: Side
  start: number
  count: number
  stride: number
  span: number
}

/** Steps start small and grow, so that a short answer costs a short read. */
const firstStep = 64
const shortestRead = 16 * 1024
const grown = (step: number): number => Math.min(4 * step, windowStep)

/** Two documents, and the kernel's questions about them. It holds one window of each. For jobs only. */
export class BytePair {
  /** How many bytes have been read, counting those that were read again. */
  bytesRead = 0
  private readonly kernel = instantiate<Kernel>()
  private readonly windows: Record<Side, SourceWindow>

  constructor(
    a: ByteSource,
    b: ByteSource,
    private readonly onRead: () => void,
  ) {
    const { memory, windowA, windowB } = this.kernel
    this.windows = {
      a: new SourceWindow(a, kernelBytes(memory, windowA, windowStep + 64)),
      b: new SourceWindow(b, kernelBytes(memory, windowB, windowStep + 64)),
    }
  }

  /** How many bytes from `a` and `b` on agree, up to `limit`. */
  equalAfter(a: number, b: number, limit: number, onStep?: (equal: number) => void): number {
    let equal = 0
    for (let step = firstStep; equal < limit; step = grown(step)) {
      const length = Math.min(
        step,
        limit - equal,
        this.heldFrom('a', a + equal),
        this.heldFrom('b', b + equal),
      )
      const agreed = this.kernel.equalAfter(
        this.at('a', a + equal, length),
        this.at('b', b + equal, length),
        length,
      )
      equal += agreed
      if (agreed < length) break
      onStep?.(equal)
    }
    return equal
  }

  equalBefore(a: number, b: number, limit: number, onStep?: (equal: number) => void): number {
    let equal = 0
    for (let step = firstStep; equal < limit; step = grown(step)) {
      const length = Math.min(step, limit - equal)
      const endA = this.at('a', a - equal - length, length) + length
      const agreed = this.kernel.equalBefore(endA, this.at('b', b - equal - length, length) + length, length)
      equal += agreed
      if (agreed < length) break
      onStep?.(equal)
    }
    return equal
  }

  /** How far past `a` and `b` the first `needed` equal bytes start, or -1 if not within `placeCount` bytes. */
  firstAgreement(a: number, b: number, placeCount: number, needed: number): number {
    for (let done = 0, step = firstStep; done < placeCount; done += step, step = grown(step)) {
      const count = Math.min(step, placeCount - done)
      const length = count + needed - 1
      const found = this.kernel.firstAgreement(
        this.at('a', a + done, length),
        this.at('b', b + done, length),
        count,
        needed,
      )
      if (found >= 0) return done + found
    }
    return -1
  }

  /** Replaces the table's blocks with these. */
  index(samples: Samples): void {
    const { side, start, count, stride, span } = samples
    this.kernel.clearTable(count)
    const batch = Math.max(1, Math.floor(windowStep / stride))
    for (let first = 0; first < count; first += batch) {
      const taken = Math.min(batch, count - first)
      const at = this.at(side, start + first * stride, (taken - 1) * stride + span)
      this.kernel.addBlocks(at, taken, stride, span, first)
    }
  }

  /** The first of the samples, from number `from` on, whose hash is in the table, and the table's number for it. */
  lookUp(
    { side, start, count, stride, span }: Samples,
    from: number,
  ): { sample: number; block: number } | null {
    for (let first = from, step = 16 * firstStep; first < count; step = grown(step)) {
      const taken = Math.min(Math.max(1, Math.floor(step / stride)), count - first)
      const at = this.at(side, start + first * stride, (taken - 1) * stride + span)
      const found = this.kernel.findBlock(at, taken, stride, span)
      if (found >= 0) return { sample: first + found, block: this.kernel.lastFoundBlock() }
      first += taken
    }
    return null
  }

  /** What is left of the window, if the offset lies in it: using that up first saves reading it again. */
  private heldFrom(side: Side, offset: number): number {
    const window = this.windows[side]
    return window.holds(offset, offset + 1) ? window.end - offset : Infinity
  }

  /** Where in the kernel's memory these bytes lie, once they have been read. */
  private at(side: Side, offset: number, length: number): number {
    const window = this.windows[side]
    if (!window.holds(offset, offset + length)) {
      // A short read takes in some of what lies behind too, since most questions look both ways.
      const spare = Math.max(0, shortestRead - length)
      window.load(offset - Math.floor(spare / 8), offset + length + spare)
      this.bytesRead += window.end - window.start
      this.onRead()
    }
    return window.buffer.byteOffset + (offset - window.start)
  }
}
