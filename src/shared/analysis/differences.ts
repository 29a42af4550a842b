import type { ByteRange } from '../range'

/** The bytes at `a` in the first document stand as those at `b` in the second. */
export interface Difference {
  kind: 'insert' | 'delete' | 'replace'
  a: ByteRange
  b: ByteRange
}

export const differenceOf = (a: ByteRange, b: ByteRange): Difference => ({
  kind: a.length === 0 ? 'insert' : b.length === 0 ? 'delete' : 'replace',
  a,
  b,
})

export type Side = 'a' | 'b'

/**
 * Side by side, the two documents share one run of cells. A difference takes as many cells as its longer side,
 * and the shorter side has gaps there.
 */
export interface PlacedDifference extends Difference {
  cell: number
}

/** Some cells of one side. */
export interface Cells {
  /** A byte, or `gap`. */
  values: Int16Array
  /** The offset of each cell's byte, or for a gap of the next byte. */
  offsets: Float64Array
}

export const gap = -1

export interface AlignedCells extends Record<Side, Cells> {
  start: number
  /** How many differences start before these cells. */
  passedCount: number
  /** For each cell, the index of its difference, or -1. */
  differences: Int32Array
}
