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

/** Where some of a run's records start: every `stride`th, so that there are never more than 65,536. */
export class Checkpoints {
  stride = 1
  positions: number[] = []
  private count = 0

  /** Takes each record's position in turn. Says whether the stride has just doubled. */
  add(position: number): boolean {
    if (this.count++ % this.stride !== 0 || this.positions.push(position) <= checkpointLimit) return false
    this.positions = this.positions.filter((_, index) => index % 2 === 0)
    this.stride *= 2
    return true
  }

  /** The last that lies at or before a position, or -1. */
  blockAt(position: number): number {
    return lastAtOrBefore(this.positions.length, (index) => this.positions[index], position)
  }
}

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
  private readonly checkpoints = new Checkpoints()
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
      this.count++
      if (this.checkpoints.add(this.end)) this.mergeReaches()
      if (step.reach) this.addReach(this.checkpoints.positions.length - 1, step.reach)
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
    const { positions, stride } = this.checkpoints
    const blockAt = (position: number): number => this.checkpoints.blockAt(position)
    const blocks = new Set<number>()
    const last = range.offset < this.end ? blockAt(rangeEnd(range) - 1 / 8) : -1
    for (let block = Math.max(0, blockAt(range.offset)); block <= last; block++) blocks.add(block)
    for (const [block, reach] of this.reaches) if (rangesOverlap(reach, range)) blocks.add(block)
    for (const block of [...blocks].sort((a, b) => a - b)) {
      const end = Math.min(this.count, (block + 1) * stride)
      for (let index = block * stride, position = positions[block]; index < end; index++) {
        const step = stride > 1 && this.step(index, position)
        const touches = (part?: ByteRange): boolean => part !== undefined && rangesOverlap(part, range)
        if (!step || touches(between(position, step.next)) || touches(step.reach)) yield index
        if (step) position = step.next
      }
    }
  }

  /** Each record's index and position. `start` and `end` lie within `count`. */
  *positions(start: number, end: number): Generator<[index: number, position: number]> {
    const { positions, stride } = this.checkpoints
    for (let index = start - (start % stride), position = 0; start < end && index < end; index++) {
      position =
        index % stride === 0 ? positions[index / stride] : (this.step(index - 1, position)?.next ?? position)
      if (index >= start) yield [index, position]
    }
  }

  private addReach(block: number, reach: ByteRange): void {
    this.reaches.set(block, hull(this.reaches.get(block) ?? reach, reach))
  }

  private mergeReaches(): void {
    const { reaches } = this
    this.reaches = new Map()
    for (const [block, reach] of reaches) this.addReach(Math.floor(block / 2), reach)
  }
}
