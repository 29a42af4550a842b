import type { ByteRange } from '@shared/range'
import type { ByteSource } from '../../../bytes/byte-source'
import { unsupervised, type Control } from '../../../jobs/job'
import { narrow, type TextEncoding } from './text-encoding'

export interface Place {
  offset: number
  line: number
}

export interface Word extends ByteRange, Place {
  /** Narrowed, and cut short if it is absurdly long. */
  text: string
  startsLine: boolean
}

const longestWord = 512
/** So much of the text is always in the window, unless the file ends first. */
export const lookahead = 2048
const [lineFeed, carriageReturn, space] = [0x0a, 0x0d, 0x20]

/** Walks text word by word, through a window of narrowed code units that ends in a zero. */
export class TextCursor {
  readonly units: Buffer
  readonly view: DataView
  position = 0
  line: number
  startsLine = true
  private filled = 0
  private windowOffset: number

  constructor(
    private readonly source: ByteSource,
    private readonly text: TextEncoding,
    start: Place = { offset: text.start, line: 1 },
    private readonly control: Control = unsupervised,
    private readonly windowSize = 64 * 1024,
  ) {
    this.units = Buffer.alloc(windowSize + 16)
    this.view = new DataView(this.units.buffer, this.units.byteOffset, this.units.length)
    this.windowOffset = start.offset
    this.line = start.line
  }

  get offset(): number {
    return this.offsetAt(this.position)
  }

  offsetAt(position: number): number {
    return this.windowOffset + position * this.text.unit
  }

  /** Jumps forward to the start of a statement. Lines are not counted on the way. */
  seek(offset: number): void {
    this.position = (offset - this.windowOffset) / this.text.unit
    this.startsLine = true
    if (this.position <= this.filled) return
    this.windowOffset = offset
    this.position = this.filled = 0
  }

  /** Moves the window on if its end is near. False at the end of the file. */
  fill(): boolean {
    if (this.filled - this.position >= lookahead) return true
    const { source, text, units, windowSize, offset } = this
    if (this.offsetAt(this.filled + 1) <= source.size) {
      this.control.progress(offset, source.size)
      const bytes = text.unit === 1 ? units.subarray(0, windowSize) : Buffer.allocUnsafe(2 * windowSize)
      const narrowed = narrow(bytes.subarray(0, source.readSync(bytes, offset)), text)
      this.filled = text.unit === 1 ? narrowed.length : narrowed.copy(units)
      units.fill(0, this.filled, this.filled + 16)
      this.windowOffset = offset
      this.position = 0
    }
    return this.position < this.filled
  }

  /** The next word outside comments, without passing it. */
  peek(): Word | null {
    while (this.skipSpace()) {
      const { units, position } = this
      const first = units[position]
      if (first === 0x23 || first === 0x3b || (first === 0x2f && units[position + 1] === 0x2f)) {
        this.skipLine()
        continue
      }
      let end = position
      while (units[end] > space && end - position < longestWord) end++
      const { offset, line, startsLine } = this
      const text = units.toString('latin1', position, end)
      return { text, offset, length: text.length * this.text.unit, line, startsLine }
    }
    return null
  }

  /** Passes a word that `peek` has just given, or so many of its units. */
  pass(word: Word, units = word.text.length): void {
    this.position += units
    this.startsLine = false
  }

  /** The rest of the line, as far as the window is sure to hold it. */
  restOfLine(): string {
    this.fill()
    const limit = Math.min(this.position + lookahead, this.filled)
    return this.units.toString('latin1', this.position, this.lineEnd(limit))
  }

  skipLine(): void {
    while (this.fill()) {
      this.position = this.lineEnd(this.filled)
      if (this.position < this.filled) return
    }
  }

  private lineEnd(limit: number): number {
    let end = this.position
    while (end < limit && this.units[end] !== lineFeed && this.units[end] !== carriageReturn) end++
    return end
  }

  private skipSpace(): boolean {
    while (this.fill()) {
      const unit = this.units[this.position]
      if (unit > space) return true
      this.position++
      if (unit === lineFeed || (unit === carriageReturn && this.units[this.position] !== lineFeed)) {
        this.line++
        this.startsLine = true
      }
    }
    return false
  }
}
