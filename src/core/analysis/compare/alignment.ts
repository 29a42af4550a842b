import {
  differenceOf,
  gap,
  type AlignedCells,
  type Cells,
  type Difference,
  type PlacedDifference,
  type Side,
} from '@shared/analysis/differences'
import { CancelledError, isCancelled } from '@shared/errors'
import { clamp, lastAtOrBefore, rangeEnd } from '@shared/range'
import { readBytes } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Supervision } from '../../jobs/job'
import { compare } from './compare'

export const listedDifferenceLimit = 500_000

const numbersPerDifference = 5
const origin: PlacedDifference = {
  ...differenceOf({ offset: 0, length: 0 }, { offset: 0, length: 0 }),
  cell: 0,
}
const cellsOf = ({ a, b }: Difference): number => Math.max(a.length, b.length)

/** Two documents side by side, with gaps that keep their equal bytes in step. */
export class Alignment {
  count = 0
  isComplete = false
  /** There were too many differences, so the last one stands for all the rest. */
  isCutShort = false
  private numbers = new Float64Array(64 * numbersPerDifference)

  constructor(
    readonly sources: Record<Side, Content>,
    private readonly limit = listedDifferenceLimit,
  ) {}

  /** Until the comparison is complete, only the cells up to the last known difference. */
  get cellCount(): number {
    const last = this.at(this.count - 1)
    return last.cell + cellsOf(last) + (this.isComplete ? this.sources.a.size - rangeEnd(last.a) : 0)
  }

  async build(supervision?: Supervision, onGrowth?: () => void): Promise<void> {
    const { a, b } = this.sources
    const onBatch = (differences: Difference[]): void => {
      for (const difference of differences) {
        if (this.count === this.limit) {
          this.extendLastToTheEnd()
          throw new CancelledError()
        }
        this.add(difference)
      }
      onGrowth?.()
    }
    await compare(a, b, onBatch, supervision).catch((error: unknown) => {
      if (!this.isCutShort || !isCancelled(error)) throw error
    })
    this.isComplete = true
  }

  /** Index -1 gives an empty difference at the start. */
  at(index: number): PlacedDifference {
    if (index < 0) return origin
    const first = index * numbersPerDifference
    const [cell, a, aLength, b, bLength] = this.numbers.subarray(first, first + numbersPerDifference)
    return { ...differenceOf({ offset: a, length: aLength }, { offset: b, length: bLength }), cell }
  }

  /** The last difference that starts at or before a cell, or -1. */
  indexAt(cell: number): number {
    return lastAtOrBefore(this.count, (index) => this.numbers[index * numbersPerDifference], cell)
  }

  async cells(start: number, wanted: number): Promise<AlignedCells> {
    const length = clamp(this.cellCount - start, 0, wanted)
    const side = (): Cells => ({ values: new Int16Array(length), offsets: new Float64Array(length) })
    const passedCount = this.indexAt(start - 1) + 1
    const cells = { start, passedCount, a: side(), b: side(), differences: new Int32Array(length) }
    let index = this.indexAt(start)
    let [current, nextCell] = [this.at(index), this.cellOf(index + 1)]
    for (let at = 0; at < length; at++) {
      if (start + at >= nextCell) [current, nextCell] = [this.at(++index), this.cellOf(index + 1)]
      const into = start + at - current.cell
      const past = into - cellsOf(current)
      cells.differences[at] = past < 0 ? index : -1
      for (const name of ['a', 'b'] as const) {
        const { offset, length: own } = current[name]
        cells[name].offsets[at] = offset + Math.min(into, own) + Math.max(0, past)
        if (past < 0 && into >= own) cells[name].values[at] = gap
      }
    }
    if (length > 0) await Promise.all([this.fill('a', cells.a), this.fill('b', cells.b)])
    return cells
  }

  private async fill(side: Side, { values, offsets }: Cells): Promise<void> {
    const bytes = await readBytes(this.sources[side], offsets[0], values.length)
    for (const [at, value] of values.entries())
      if (value !== gap) values[at] = bytes[offsets[at] - offsets[0]]
  }

  private cellOf(index: number): number {
    return index < this.count ? this.numbers[index * numbersPerDifference] : Infinity
  }

  private add({ a, b }: Difference): void {
    const last = this.at(this.count - 1)
    const cell = last.cell + cellsOf(last) + (a.offset - rangeEnd(last.a))
    if (this.count * numbersPerDifference === this.numbers.length) {
      const grown = new Float64Array(2 * this.numbers.length)
      grown.set(this.numbers)
      this.numbers = grown
    }
    this.numbers.set([cell, a.offset, a.length, b.offset, b.length], this.count++ * numbersPerDifference)
  }

  private extendLastToTheEnd(): void {
    const last = this.at(--this.count)
    const rest = (side: Side): Difference['a'] => ({
      offset: last[side].offset,
      length: this.sources[side].size - last[side].offset,
    })
    this.add(differenceOf(rest('a'), rest('b')))
    this.isCutShort = true
  }
}
