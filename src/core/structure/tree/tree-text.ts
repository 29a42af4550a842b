import { formatOffset, plural, printable, toJson } from '@shared/display'
import type { FieldList } from '../field-list'
import type { TreeForm } from './tree'
import { fieldsIn } from './tree-queries'

type Write = (piece: Buffer<ArrayBuffer>, reached: number) => void

const pieceSize = 256 * 1024
const [quote, backslash] = [0x22, 0x5c]

/** Puts text straight into bytes. Joined strings and JSON.stringify would cost more than decoding the fields does. */
class TreeWriter {
  private piece = Buffer.allocUnsafeSlow(pieceSize)
  private used = 0
  private reached = 0

  constructor(private readonly write: Write) {}

  lines(list: FieldList, indent = '  '): void {
    for (const batch of fieldsIn(list))
      for (const { name, offset, length, value, meaning, children } of batch) {
        const facts = `${value === undefined ? '' : ` = ${value}`}${meaning ? ` (${meaning})` : ''}`
        this.reached = offset
        this.text(
          `${indent}${printable(name + facts)}  [${formatOffset(offset)}, ${plural(length, 'byte')}]\n`,
        )
        if (children) this.lines(children(), `${indent}  `)
      }
  }

  json(list: FieldList): void {
    let opening = '{"name":'
    for (const batch of fieldsIn(list))
      for (const { name, offset, length, type, value, meaning, children } of batch) {
        this.reached = offset
        this.string(opening, name)
        opening = ',{"name":'
        this.number(',"offset":', offset)
        this.number(',"length":', length)
        if (type !== undefined) this.string(',"type":', type)
        if (value !== undefined) this.string(',"value":', value)
        if (meaning !== undefined) this.string(',"meaning":', meaning)
        if (children) {
          this.ascii(',"children":[')
          this.json(children())
        }
        this.ascii(children ? ']}' : '}')
      }
  }

  /** Hands over what is written, and leaves room for `room` bytes. */
  flush(room = 0): void {
    if (this.used > 0) this.write(this.piece.subarray(0, this.used), this.reached)
    this.piece = Buffer.allocUnsafeSlow(Math.max(pieceSize, room))
    this.used = 0
  }

  private text(text: string): void {
    if (this.used + 3 * text.length > this.piece.length) this.flush(3 * text.length)
    this.used += this.piece.write(text, this.used)
  }

  /** Leaves room for `more` bytes after it. */
  private ascii(text: string, more = 0): void {
    if (this.used + text.length + more > this.piece.length) this.flush(text.length + more)
    const { piece, used } = this
    for (let index = 0; index < text.length; index++) piece[used + index] = text.charCodeAt(index)
    this.used += text.length
  }

  private number(key: string, value: number): void {
    this.ascii(key)
    if ((value | 0) !== value || value < 0) return this.ascii(toJson(value))
    let digits = 1
    for (let power = 10; power <= value; power *= 10) digits++
    this.ascii('', digits)
    for (let at = (this.used += digits); digits-- > 0; value = (value / 10) | 0)
      this.piece[--at] = 0x30 + (value % 10)
  }

  private string(key: string, text: string): void {
    this.ascii(key, text.length + 2)
    const { piece, used } = this
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      if (code < 0x20 || code > 0x7e || code === quote || code === backslash) return this.text(toJson(text))
      piece[used + 1 + index] = code
    }
    piece[used] = piece[used + 1 + text.length] = quote
    this.used += text.length + 2
  }
}

/** Writes a whole tree in one pass, as UTF-8 that is safe on a terminal. Each piece has a buffer of its own. */
export function writeTree(root: FieldList, form: TreeForm, write: Write): void {
  const writer = new TreeWriter(write)
  writer[form](root)
  writer.flush()
}
