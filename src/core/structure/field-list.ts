import { clamp, lastAtOrBefore } from '@shared/range'
import type { Field, FieldList } from './format'

/** A list of a few fields that ascend by offset. */
export const listOf = (fields: readonly Field[]): FieldList => ({
  count: fields.length,
  slice: (start, end) => fields.slice(start, end),
  indexAt: (offset) => lastAtOrBefore(fields.length, (index) => fields[index].offset, offset),
})

/** A list of `count` fields whose offsets are known without making them. */
export const indexedList = (
  count: number,
  offsetAt: (index: number) => number,
  fieldAt: (index: number) => Field,
): FieldList => ({
  count,
  slice: (start, end) => Array.from({ length: end - start }, (_, index) => fieldAt(start + index)),
  indexAt: (offset) => lastAtOrBefore(count, offsetAt, offset),
})

/** Lists that follow each other in the file, as one. */
export function chainLists(...lists: FieldList[]): FieldList {
  let count = 0
  const parts = lists.map((list) => ({ list, first: (count += list.count) - list.count }))
  return {
    count,
    slice: (start, end) =>
      parts.flatMap(({ list, first }) => {
        const from = clamp(start - first, 0, list.count)
        const to = clamp(end - first, 0, list.count)
        return from < to ? list.slice(from, to) : []
      }),
    indexAt(offset) {
      for (const { list, first } of parts.toReversed()) {
        const index = list.indexAt(offset)
        if (index >= 0) return first + index
      }
      return -1
    },
  }
}
