import { clamp, lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { FieldFacts } from '@shared/structure'
import type { Patch } from '../bytes/patches'
import type { Control } from '../jobs/job'
import { Lru } from '../jobs/lru'

export interface Field extends FieldFacts {
  /** Covers the field and all below it, if some of that lies outside its own bytes. */
  reach?: ByteRange
  /** Called only when the children are wanted. */
  children?: () => FieldList
  /** `apply` gives ascending patches, checksums included, or throws a UserError that says what is allowed. */
  edit?: { text: string; apply(text: string, control: Control): Iterable<Patch> }
}

/** Some fields of a list that are records, such as the chunks after a signature. */
export interface Run {
  first: number
  count: number
  growing?: boolean
}

/** Fields made on demand, so that ten million cost nothing until seen. */
export interface FieldList {
  /** How many are known so far. */
  readonly count: number
  /** Whether there may be more than `count`. Then `grow` finds a few more, or the end. */
  readonly growing?: boolean
  grow?(): void
  /** Its fields lie in derived data, so none of them is found at a byte of the file. */
  readonly isDerived?: boolean
  /** `start` and `end` lie within `count`. */
  slice(start: number, end: number): Field[]
  /** The ascending indexes of the fields that touch or reach into a range, and perhaps of a neighbour. It grows to suit. */
  touching(range: ByteRange): Iterable<number>
  /** Its runs of records, in order, as far as they are known. Each can be shown as a table. */
  runs?(): Run[]
}

export const reachOf = (field: Field): ByteRange => field.reach ?? field

export function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined
  return () => (made ??= { value: make() }).value
}

/** Grows a list until it has `count` fields, and says whether it does. */
export function growTo(list: FieldList, count: number): boolean {
  while (list.count < count && list.growing) list.grow?.()
  return list.count >= count
}

/** `touching`, for fields in order that do not overlap. `indexAt` gives the last to start by an offset, or -1. */
export const ascending = (indexAt: (offset: number) => number): FieldList['touching'] =>
  function* (range) {
    const last = indexAt(rangeEnd(range) - 1)
    for (let index = Math.max(0, indexAt(range.offset)); index <= last; index++) yield index
  }

/** Fields that are already made. They may overlap, and be in any order. */
export function listOf(fields: readonly Field[]): FieldList {
  const byStart = once(() => {
    let furthest = 0
    return fields
      .map((field, index) => ({ index, start: reachOf(field).offset, end: rangeEnd(reachOf(field)) }))
      .sort((a, b) => a.start - b.start)
      .map((span) => ({ ...span, furthest: (furthest = Math.max(furthest, span.end)) }))
  })
  return {
    count: fields.length,
    slice: (start, end) => fields.slice(start, end),
    touching(range) {
      const spans = byStart()
      const found: number[] = []
      let at = lastAtOrBefore(spans.length, (index) => spans[index].start, rangeEnd(range) - 1)
      for (; at >= 0 && spans[at].furthest > range.offset; at--)
        if (spans[at].end > range.offset) found.push(spans[at].index)
      return found.sort((a, b) => a - b)
    },
  }
}

const longField = 64 * 1024
const longFieldsKept = 256

/** A long field may be slow to make, or hold a list that was slow to walk, so it is made only once. */
export function keepingLong<Rest extends unknown[]>(
  make: (index: number, ...rest: Rest) => Field,
): (index: number, ...rest: Rest) => Field {
  let kept: Lru<number, Field> | undefined
  return (index, ...rest) => {
    const field = kept?.get(index) ?? make(index, ...rest)
    return reachOf(field).length > longField ? (kept ??= new Lru(longFieldsKept)).set(index, field) : field
  }
}

/** `count` records in order that do not overlap, whose offsets are known without making them. */
export function indexedList(
  count: number,
  offsetAt: (index: number) => number,
  fieldAt: (index: number) => Field,
): FieldList {
  const make = keepingLong(fieldAt)
  return {
    count,
    slice(start, end) {
      const fields: Field[] = []
      for (let index = start; index < end; index++) fields.push(make(index))
      return fields
    },
    touching: ascending((offset) => lastAtOrBefore(count, offsetAt, offset)),
    runs: () => [{ first: 0, count }],
  }
}

/** Lists that follow each other, as one. A function is called only once all before it has stopped growing. */
export function chainLists(...parts: (FieldList | (() => FieldList))[]): FieldList {
  function* reached(): Generator<[list: FieldList, first: number]> {
    for (let index = 0, first = 0; index < parts.length; index++) {
      const part = parts[index]
      const list = (parts[index] = typeof part === 'function' ? part() : part)
      yield [list, first]
      if (list.growing) return
      first += list.count
    }
  }
  const last = (): [list: FieldList, first: number] => [...reached()].at(-1) ?? [listOf([]), 0]
  return {
    get count() {
      const [list, first] = last()
      return first + list.count
    },
    get growing() {
      return last()[0].growing
    },
    grow: () => last()[0].grow?.(),
    slice: (start, end) =>
      [...reached()].flatMap(([list, first]) => {
        const from = clamp(start - first, 0, list.count)
        const to = clamp(end - first, 0, list.count)
        return from < to ? list.slice(from, to) : []
      }),
    *touching(range) {
      for (const [list, first] of reached()) for (const index of list.touching(range)) yield first + index
    },
    runs: () =>
      [...reached()].flatMap(
        ([list, first]) => list.runs?.().map((run) => ({ ...run, first: first + run.first })) ?? [],
      ),
  }
}
