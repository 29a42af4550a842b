import { formatOffset, plural, printable, toJson } from '@shared/display'
import type { FieldList } from '../field-list'
import type { TreeForm } from './tree'
import { fieldsIn } from './tree-queries'

type Write = (piece: Buffer<ArrayBuffer>, reached: number) => void

const pieceSize = 256 * 1024
/** Joined text is put into bytes while it is still young, and so cheap to collect. */
const heldLength = 4096

const needsEscape = /[^ !#-[\]-~]/
const quoted = (text: string): string => (needsEscape.test(text) ? toJson(text) : `"${text}"`)

class TreeWriter {
  private piece = Buffer.allocUnsafeSlow(pieceSize)
  private used = 0
  private held = ''
  private reached = 0

  constructor(private readonly write: Write) {}

  lines(list: FieldList, indent = '  '): void {
    for (const batch of fieldsIn(list))
      for (const { name, offset, length, value, meaning, children } of batch) {
        const facts = `${value === undefined ? '' : ` = ${value}`}${meaning ? ` (${meaning})` : ''}`
        const place = `[${formatOffset(offset)}, ${plural(length, 'byte')}]`
        this.add(`${indent}${printable(name + facts)}  ${place}\n`, offset)
        if (children) this.lines(children(), `${indent}  `)
      }
  }

  json(list: FieldList): void {
    let opening = '{"name":'
    for (const batch of fieldsIn(list))
      for (const { name, offset, length, type, value, meaning, children } of batch) {
        let text = `${opening}${quoted(name)},"offset":${offset},"length":${length}`
        opening = ',{"name":'
        if (type !== undefined) text += `,"type":${quoted(type)}`
        if (value !== undefined) text += `,"value":${quoted(value)}`
        if (meaning !== undefined) text += `,"meaning":${quoted(meaning)}`
        this.add(text + (children ? ',"children":[' : '}'), offset)
        if (!children) continue
        this.json(children())
        this.held += ']}'
      }
  }

  end(): void {
    this.encode()
    if (this.used > 0) this.write(this.piece.subarray(0, this.used), this.reached)
  }

  private add(text: string, offset: number): void {
    this.reached = offset
    if ((this.held += text).length > heldLength) this.encode()
  }

  private encode(): void {
    const room = 3 * this.held.length
    if (this.used + room > this.piece.length) {
      if (this.used > 0) this.write(this.piece.subarray(0, this.used), this.reached)
      this.piece = Buffer.allocUnsafeSlow(Math.max(pieceSize, room))
      this.used = 0
    }
    this.used += this.piece.write(this.held, this.used)
    this.held = ''
  }
}

/** Writes a whole tree in one pass, as UTF-8 that is safe on a terminal. Each piece has a buffer of its own. */
export function writeTree(root: FieldList, form: TreeForm, write: Write): void {
  const writer = new TreeWriter(write)
  writer[form](root)
  writer.end()
}
