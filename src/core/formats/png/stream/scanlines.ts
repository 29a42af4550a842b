import { bitsPerPixel, passesOf, type Header, type Pass } from '../header'
import { unfilter } from './filters'

export interface RowPlace {
  pass: Pass
  /** The row of the whole picture. */
  y: number
}

/** The row is unfiltered, and valid only during the call. */
export type RowReader = (row: Uint8Array, pass: Pass, y: number) => void

/** Follows inflated image data row by row. Without `onRow` it only looks at the filter bytes. */
export class Scanlines {
  /** The number of whole rows so far, over all passes, and the number there should be. */
  rows = 0
  readonly expectedRows: number
  badFilters = 0
  firstBadFilter: (RowPlace & { filter: number }) | null = null

  private readonly passes: Pass[]
  private readonly step: number
  private passIndex = 0
  private rowInPass = 0
  /** The bytes of the present row so far, with its filter byte. */
  private filled = 0
  private filter = 0
  private row: Uint8Array
  private above: Uint8Array

  constructor(
    header: Header,
    private readonly onRow?: RowReader,
  ) {
    this.passes = passesOf(header)
    this.expectedRows = this.passes.reduce((rows, { height }) => rows + height, 0)
    this.step = Math.ceil(bitsPerPixel(header) / 8)
    const size = onRow ? Math.max(...this.passes.map(({ rowBytes }) => rowBytes)) : 0
    this.row = new Uint8Array(size)
    this.above = new Uint8Array(size)
  }

  /** The first row that has not arrived, or null once all have. */
  get next(): RowPlace | null {
    const pass = this.passes[this.passIndex]
    return pass ? { pass, y: pass.top + this.rowInPass * pass.down } : null
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && this.passIndex < this.passes.length;) {
      const pass = this.passes[this.passIndex]
      if (this.filled === 0) {
        this.filter = bytes[at++]
        this.filled = 1
        if (this.filter > 4 && this.badFilters++ === 0)
          this.firstBadFilter = { pass, y: pass.top + this.rowInPass * pass.down, filter: this.filter }
      }
      const count = Math.min(pass.rowBytes + 1 - this.filled, bytes.length - at)
      if (this.onRow) this.row.set(bytes.subarray(at, at + count), this.filled - 1)
      at += count
      if ((this.filled += count) > pass.rowBytes) this.endRow(pass)
    }
  }

  private endRow(pass: Pass): void {
    if (this.onRow) {
      const { row, above } = this
      if (this.rowInPass === 0) above.fill(0)
      unfilter(this.filter, row, above, pass.rowBytes, this.step)
      this.onRow(row, pass, pass.top + this.rowInPass * pass.down)
      this.row = above
      this.above = row
    }
    this.rows++
    this.filled = 0
    if (++this.rowInPass < pass.height) return
    this.rowInPass = 0
    this.passIndex++
  }
}

/** The sample at `index` of a row whose samples have at most 8 bits. */
export const packedSample = (row: Uint8Array, index: number, bitDepth: number): number =>
  bitDepth === 8
    ? row[index]
    : (row[(index * bitDepth) >>> 3] >> (8 - bitDepth - ((index * bitDepth) & 7))) & ((1 << bitDepth) - 1)
