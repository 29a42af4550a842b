import type { HuffmanTable } from './huffman'

/** The tables of one block of an MCU. A scan never uses one that it lacks. */
export interface Unit {
  dc: HuffmanTable
  ac: HuffmanTable
}

/** All that it takes to follow a scan's codes. */
export interface Scan {
  kind: 'sequential' | 'dc' | 'dc refinement' | 'ac' | 'ac refinement'
  /** The blocks of an MCU, in order. */
  units: Unit[]
  blocks: number
  /** The blocks between restart markers, which is all of them if there are no such markers. */
  interval: number
  /** The blocks in a row of MCUs, and the rows of pixels that it covers. */
  blocksPerRow: number
  rowHeight: number
  /** The first and last AC coefficient. */
  first: number
  last: number
  /** Two words for each block, with a bit for each coefficient that earlier scans have set. */
  nonzero: Int32Array
}

function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333)
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

/** The bits from `first` to `last`, as far as those lie in a word. */
const span = (first: number, last: number): number =>
  first > 31 || last < 0 ? 0 : (-1 << Math.max(first, 0)) & (-1 >>> (31 - Math.min(last, 31)))

/** A refinement spends one bit on each coefficient that is already set. These are the ones from `first` on. */
export const correctionBits = ({ nonzero, last }: Scan, block: number, first: number): number =>
  countOnes(nonzero[2 * block] & span(first, last)) +
  countOnes(nonzero[2 * block + 1] & span(first - 32, last - 32))
