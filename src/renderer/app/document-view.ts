import { clamp, type ByteRange } from '@shared/range'

const placeLimit = 200

/** Where the user is in one document. The grid draws it; anything may move it. */
export class DocumentView {
  /** From 0 to the size: the place after the last byte is where typing appends. */
  cursor = 0
  /** Never empty. */
  selection: ByteRange | null = null
  mode: 'overwrite' | 'insert' = 'overwrite'
  column: 'hex' | 'text' = 'hex'
  /** The user's choice for the text column. Null follows the file. */
  encoding: string | null = null
  /** Added to every offset that the gutter and status bar show, as for a slice in absolute offsets. */
  offsetBase = 0
  /** The first byte on screen. Setting it scrolls. */
  topOffset = 0
  /** How many bytes fit on screen. The grid sets it. */
  visibleLength = 0
  /** Grows when the cursor should be scrolled into sight. */
  revealCount = 0
  back: number[] = []
  forward: number[] = []

  /** What the file's own text encoding was found to be. It is settled once, so that it holds still while typing. */
  detectedEncoding: string | null = null
  /** Edits on their way to the main process. `size` already counts them. */
  pendingEdits = 0
  private version = 0

  constructor(public size: number) {}

  /** Takes the size that the main process reports, unless typing has already run ahead of it. */
  follow({ size, version }: { size: number; version: number }): void {
    if (this.pendingEdits > 0 || version < this.version) return
    this.version = version
    if (size !== this.size) this.fitTo(size)
  }

  /** Jumps to a byte, and remembers the place it left. */
  goTo(offset: number): void {
    this.rememberPlace(offset)
    this.place(offset)
  }

  /** Jumps to a range and selects it. */
  select({ offset, length }: ByteRange): void {
    this.rememberPlace(offset)
    this.place(offset, { offset, length })
  }

  /** Moves without an entry in the history of places. */
  place(cursor: number, selection: ByteRange | null = null): void {
    this.cursor = cursor
    this.selection = selection
    this.fitTo(this.size)
    this.revealCount++
  }

  fitTo(size: number): void {
    this.size = size
    this.cursor = clamp(this.cursor, 0, size)
    if (!this.selection) return
    const { offset } = this.selection
    const length = Math.min(this.selection.length, size - offset)
    this.selection = length > 0 ? { offset, length } : null
  }

  travel(direction: 'back' | 'forward'): void {
    const offset = this[direction].pop()
    if (offset === undefined) return
    this[direction === 'back' ? 'forward' : 'back'].push(this.cursor)
    this.place(offset)
  }

  private rememberPlace(destination: number): void {
    if (destination === this.cursor) return
    if (this.back.push(this.cursor) > placeLimit) this.back.shift()
    this.forward = []
  }
}
