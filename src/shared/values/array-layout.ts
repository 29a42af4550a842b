import type { ArrayLayout } from '../bridge/range-views'
import type { ByteRange } from '../range'
import { numberTypes } from './numbers'

/** How many whole elements of `size` bytes lie in `length` bytes. */
export const elementCount = (length: number, size: number, stride: number): number =>
  length < size ? 0 : Math.floor((length - size) / stride) + 1

export const subArray = (array: ArrayLayout, first: number, count: number): ArrayLayout => ({
  ...array,
  offset: array.offset + first * array.stride,
  count,
})

/** From the first byte of the first element to the last byte of the last. */
export const arrayRange = ({ type, offset, stride, count }: ArrayLayout): ByteRange => ({
  offset,
  length: count === 0 ? 0 : (count - 1) * stride + numberTypes[type].size,
})

/** The index of the first element of a plot's column. */
export const columnStart = (column: number, columns: number, count: number): number =>
  Number((BigInt(column) * BigInt(count)) / BigInt(columns))
