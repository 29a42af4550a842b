import { between, hull, lastAtOrBefore, rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'
import { keepingLong, type Field, type FieldList, type Run } from './field-list'

/** What stepping over one record found. */
export interface Step {
  /** Where the next one starts. Eighths stand for bits. */
  next: number
  isLast?: boolean
  /** Covers what the record points to. */
  reach?: ByteRange
}

const checkpointLimit = 1 << 16
const stepsAtOnce = 64
const bytesAtOnce = 1 << 20

/**
 * A run of records in which each starts where the last ends, so that its length is known only at its end. It is
 * walked only as far as it is asked for, and keeps at most 65,536 positions however long it is: a record is found
 * by walking on from the nearest.
 */
export class WalkedList implements FieldList {
  count = 0
  growing = true
  /** Where the walk has got to. */
  end: number
  private stride = 1
  private checkpoints: number[] = []
  /** What the records after a checkpoint point to, for those that do. */
  private reaches = new Map<number, ByteRange>()
  private readonly fieldAt: (index: number, position: number) => Field

  /** `step` gives null where no record starts. Both may be called many times for one record. */
  constructor(
    start: number,
    private readonly step: (index: number, position: number) => Step | null,
    fieldAt: (index: number, position: number) => Field,
  ) {
    this.end = start
    this.fieldAt = keepingLong(fieldAt)
  }

  grow(): void {
    const far = this.end + bytesAtOnce
    for (let left = stepsAtOnce; left > 0 && this.growing && this.end < far; left--) {
      const step = this.step(this.count, this.end)
      this.growing = step !== null && !step.isLast
      if (!step) return
      if (this.count++ % this.stride === 0) this.checkpoints.push(this.end)
      if (step.reach) this.addReach(this.checkpoints.length - 1, step.reach)
      if (this.checkpoints.length > checkpointLimit) this.thin()
      this.end = step.next
    }
  }

  slice(start: number, end: number): Field[] {
    return Array.from(this.positions(start, end), ([index, position]) => this.fieldAt(index, position))
  }

  runs(): Run[] {
    return [{ first: 0, count: this.count, growing: this.growing }]
  }

  *touching(range: ByteRange): Generator<number> {
    while (this.growing && this.end < rangeEnd(range)) this.grow()
    const { checkpoints, stride } = this
    const blockAt = (position: number): number =>
      lastAtOrBefore(checkpoints.length, (index) => checkpoints[index], position)
    const blocks = new Set<number>()
    const last = range.offset < this.end ? blockAt(rangeEnd(range) - 1 / 8) : -1
    for (let block = Math.max(0, blockAt(range.offset)); block <= last; block++) blocks.add(block)
    for (const [block, reach] of this.reaches) if (rangesOverlap(reach, range)) blocks.add(block)
    for (const block of [...blocks].sort((a, b) => a - b)) {
      const end = Math.min(this.count, (block + 1) * stride)
      for (let index = block * stride, position = checkpoints[block]; index < end; index++) {
        const step = stride > 1 && this.step(index, position)
        const touches = (part?: ByteRange): boolean => part !== undefined && rangesOverlap(part, range)
        if (!step || touches(between(position, step.next)) || touches(step.reach)) yield index
        if (step) position = step.next
      }
    }
  }

  /** Each record's index and position. `start` and `end` lie within `count`. */
  *positions(start: number, end: number): Generator<[index: number, position: number]> {
    for (let index = start - (start % this.stride), position = 0; start < end && index < end; index++) {
      position =
        index % this.stride === 0
          ? this.checkpoints[index / this.stride]
          : (this.step(index - 1, position)?.next ?? position)
      if (index >= start) yield [index, position]
    }
  }

  private addReach(block: number, reach: ByteRange): void {
    this.reaches.set(block, hull(this.reaches.get(block) ?? reach, reach))
  }

  private thin(): void {
    const { reaches } = this
    this.checkpoints = this.checkpoints.filter((_, index) => index % 2 === 0)
    this.stride *= 2
    this.reaches = new Map()
    for (const [block, reach] of reaches) this.addReach(Math.floor(block / 2), reach)
  }
}
