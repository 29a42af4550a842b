import { formatCount } from '@shared/display'
import { Checkpoints } from '../../structure/walked-list'
import { Reading, Struct, tooEarly, type Evaluate, type Open } from './model'
import { limits, Misfit, unworkable } from './values'

export interface Repetition {
  readItem: Evaluate
  until?: Evaluate<boolean>
  /** The bits that each item takes, if that is always the same and no item can end the list. */
  itemBits?: number
  /** Items need not start at a whole byte. */
  isBitField: boolean
}

/** Of a list that expressions use, so many items are kept. */
const itemsKept = 4096

/** The items of a repeated field. They are read as far as they are asked for, and read again rather than kept. */
export class Repeat implements Open {
  /** How many have been found. The last may not fit. */
  count = 0
  growing = true
  /** Where `last` starts, and in the end where the list ends. */
  end: number
  /** The item that the walk has got to. */
  last: Reading | null = null
  fault: Misfit | null = null
  /** So many items at the start are of one size, and fit. They are found without a walk. */
  readonly regular: number = 0
  private readonly start: number
  private checkpoints: Checkpoints | null = null
  private latest: Reading | null = null
  private kept: (Reading | undefined)[] | null = null
  private keepsAll = false
  private settled = 0
  private emptyRun = 0
  private isBusy = false

  /** Without a `wanted` count or an `until`, it goes on to the end of the stream. */
  constructor(
    private readonly whole: Reading,
    private readonly how: Repetition,
    private readonly wanted?: number,
  ) {
    const start = (this.start = this.end = whole.position)
    if (!how.itemBits || (start % 1 !== 0 && !how.isBitField)) return
    const fitting = Math.floor((Math.max(0, whole.io!.limit - start) * 8) / how.itemBits)
    this.count = this.regular = Math.min(fitting, wanted ?? Infinity)
    this.end += (this.count * how.itemBits) / 8
    this.growing = this.hasMore
  }

  get isToEnd(): boolean {
    return this.wanted === undefined && !this.how.until
  }

  /** Finds one more item, or the end. */
  grow(): void {
    if (this.isBusy) tooEarly()
    this.isBusy = true
    try {
      if (this.last && this.endsWith(this.last)) this.growing = false
      else if (!this.hasMore) this.growing = false
      else this.add(this.read(this.count, this.end))
    } catch (error) {
      this.fault = (this.last ?? this.whole).placed(error)
      this.growing = false
    } finally {
      this.isBusy = false
    }
  }

  /** Grows until it has that item, and says whether it does. */
  has(index: number): boolean {
    while (index >= this.count && this.growing) this.grow()
    return index < this.count
  }

  finish(): number {
    while (this.growing) this.grow()
    if (this.fault) throw this.fault
    return this.end
  }

  /** To one of its own items, a list is only as long as it was before that item. */
  sizeFor(asker: Reading): number {
    const index = this.indexAmong(asker)
    if (index !== undefined) return index
    if (!this.isBusy) this.finish()
    return this.count
  }

  itemFor(asker: Reading, index: number): Reading {
    if (index < (this.indexAmong(asker) ?? -1)) this.settleUpTo(index)
    if (index >= 0 && this.has(index)) return this.item(index)
    if (this.fault && index >= 0) throw this.fault
    return unworkable(`${this.whole.path} has no item ${index}`)
  }

  /** `index` lies within `count`. */
  item(index: number): Reading {
    const known = this.last?.index === index ? this.last : this.kept?.[index]
    if (known) return known
    let { latest } = this
    if (latest?.index === index) return latest
    if (index < this.regular)
      return (this.latest = this.read(index, this.start + (index * this.how.itemBits!) / 8))
    const { stride, positions } = this.checkpoints!
    const block = Math.floor((index - this.regular) / stride)
    const first = this.regular + block * stride
    if (!latest || latest.index < first || latest.index > index) latest = this.read(first, positions[block])
    while (latest.index < index) latest = this.read(latest.index + 1, latest.finish())
    return (this.latest = latest)
  }

  /** An item at or before the first that ends after `position`, as far as the list has grown. */
  indexNear(position: number): number {
    const { checkpoints, regular } = this
    const block = checkpoints?.blockAt(position - 1 / 8) ?? -1
    if (block >= 0) return regular + block * checkpoints!.stride
    return (
      regular && Math.min(regular, Math.floor((Math.max(0, position - this.start) * 8) / this.how.itemBits!))
    )
  }

  private get hasMore(): boolean {
    if (this.wanted !== undefined) return this.count < this.wanted
    return this.how.until !== undefined || this.end < this.whole.io!.end
  }

  /** Items that use those before them are read in order and kept, or each would wait for all the others. */
  private settleUpTo(index: number): void {
    this.keepsAll = true
    while (this.settled < index) {
      const { value } = this.item(this.settled++)
      if (value instanceof Struct) value.readFields()
    }
  }

  private indexAmong(asker: Reading | null): number | undefined {
    while (asker && asker.list !== this) asker = asker.caller
    return asker?.index
  }

  /** Moves past the last item, and says whether `until` ends the list there. */
  private endsWith(item: Reading): boolean {
    const end = item.finish()
    const { until } = this.how
    const isLast = until !== undefined && until(this.after(item))
    this.emptyRun = end > item.start ? 0 : this.emptyRun + 1
    this.end = end
    const limit = this.wanted === undefined ? limits.emptyUncounted : limits.emptyCounted
    if (!isLast && this.emptyRun >= limit && this.hasMore)
      throw this.whole.placed(
        new Misfit('limit', `repeats ${formatCount(limit)} times without taking a byte, which is the limit`),
      )
    return isLast
  }

  /** The context of `until`, in which the item already belongs to the list. */
  private after({ self, member, io, position, caller, depth, index, value }: Reading): Reading {
    const context = new Reading(self, member, io, position, caller, depth)
    context.index = index
    context.value = value
    return context
  }

  private add(item: Reading): void {
    if (item.fault && item.value === null) throw item.fault
    ;(this.checkpoints ??= new Checkpoints()).add(this.end)
    this.last = item
    this.count++
  }

  private read(index: number, position: number): Reading {
    const { self, member, io, depth } = this.whole
    const item = new Reading(self, member, io, position, this.whole, depth + 1)
    item.list = this
    item.index = index
    item.attempt(this.how.readItem)
    const isWorthKeeping = member!.isReferenced && index < itemsKept && self.run.inflated < limits.inflated
    if (isWorthKeeping || this.keepsAll) (this.kept ??= [])[index] = item
    return item
  }
}
