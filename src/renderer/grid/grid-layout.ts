import { hexDigits } from '@shared/display'
import { clamp } from '@shared/range'

export type Column = 'hex' | 'text'

export interface LayoutInput {
  /** The largest address that the gutter must hold. */
  highestAddress: bigint
  /** 0 takes the most that fit in `width`. */
  bytesPerRow: number
  group: number
  decimalOffsets: boolean
  characterWidth: number
  rowHeight: number
  width: number
}

const fittedRowLengths = [64, 48, 32, 24, 16, 8, 4]
const margin = 1.5
const columnGap = 2

/** Where each byte of a row stands. Positions are in pixels unless named as characters. */
export class GridLayout {
  readonly bytesPerRow: number
  readonly gutterDigits: number
  readonly rowHeight: number
  readonly characterWidth: number
  readonly width: number
  private readonly group: number
  private readonly decimal: boolean

  constructor(input: LayoutInput) {
    this.rowHeight = input.rowHeight
    this.characterWidth = input.characterWidth
    this.group = Math.max(1, input.group)
    this.decimal = input.decimalOffsets
    this.gutterDigits = Math.max(8, input.highestAddress.toString(this.decimal ? 10 : 16).length)
    this.bytesPerRow =
      input.bytesPerRow || (fittedRowLengths.find((count) => this.widthOf(count) <= input.width) ?? 4)
    this.width = this.widthOf(this.bytesPerRow)
  }

  addressLabel(address: bigint): string {
    return this.decimal ? String(address).padStart(this.gutterDigits) : hexDigits(address, this.gutterDigits)
  }

  indexLabel(index: number): string {
    return this.decimal ? String(index).padStart(2) : hexDigits(index, 2)
  }

  /** The spaces that follow a byte in the hex column. Single bytes get a wider gap after each eight. */
  gapAfter(index: number): number {
    return this.hexCharacter(index + 1) - this.hexCharacter(index) - 2
  }

  get gutterLeft(): number {
    return margin * this.characterWidth
  }

  left(column: Column, index: number): number {
    const characters =
      column === 'hex' ? this.hexStart + this.hexCharacter(index) : this.textStart(this.bytesPerRow) + index
    return characters * this.characterWidth
  }

  right(column: Column, index: number): number {
    return this.left(column, index) + (column === 'hex' ? 2 : 1) * this.characterWidth
  }

  /** The left and right of a highlight over bytes `first` to `last`. Neighbouring highlights touch. */
  span(column: Column, first: number, last: number): [number, number] {
    const pad = (gap: number): number => (column === 'hex' ? (gap * this.characterWidth) / 2 : 0)
    const before = first === 0 ? 1 : this.gapAfter(first - 1)
    const after = last === this.bytesPerRow - 1 ? 1 : this.gapAfter(last)
    return [this.left(column, first) - pad(before), this.right(column, last) + pad(after)]
  }

  columnAt(x: number): Column {
    return x >= this.left('text', 0) - this.characterWidth ? 'text' : 'hex'
  }

  indexAt(column: Column, x: number): number {
    let index = 0
    while (index < this.bytesPerRow && this.span(column, index, index)[1] <= x) index++
    return clamp(index, 0, this.bytesPerRow - 1)
  }

  private get hexStart(): number {
    return margin + this.gutterDigits + columnGap
  }

  private hexCharacter(index: number): number {
    return 2 * index + Math.floor(index / this.group) + (this.group === 1 ? Math.floor(index / 8) : 0)
  }

  private textStart(bytesPerRow: number): number {
    return this.hexStart + this.hexCharacter(bytesPerRow - 1) + 2 + columnGap
  }

  private widthOf(bytesPerRow: number): number {
    return (this.textStart(bytesPerRow) + bytesPerRow + 1) * this.characterWidth
  }
}
