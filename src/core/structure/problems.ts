import { formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Fix, Problem, Severity } from '@shared/structure'
import { patchFix } from './findings'
import { ProblemList } from './problem-list'

/** Gathers a parser's problems. Messages that differ only in their numbers and quoted names count as one kind. */
export class Findings {
  hasError = false
  private readonly list = new ProblemList()

  constructor(private readonly size: number) {}

  error(range: ByteRange, message: string, fix?: Fix): void {
    this.hasError = true
    this.add('error', range, message, fix)
  }

  warning(range: ByteRange, message: string, fix?: Fix): void {
    this.add('warning', range, message, fix)
  }

  info(range: ByteRange, message: string): void {
    this.add('info', range, message)
  }

  /** Reports any bytes after `end`, where the file ends by its own account. */
  trailing(end: number, what: string): void {
    const range = { offset: end, length: this.size - end }
    if (range.length <= 0) return
    const message = `The file goes on for ${formatSize(range.length)} after ${what}.`
    this.warning(
      range,
      message,
      patchFix('Remove the trailing bytes', [{ ...range, bytes: Buffer.alloc(0) }]),
    )
  }

  toArray(): Problem[] {
    return this.list.toArray()
  }

  private add(severity: Severity, range: ByteRange, message: string, fix?: Fix): void {
    const offset = Math.min(range.offset, this.size)
    const length = Math.min(range.length, this.size - offset)
    const kind = message.replace(/".*"|0x[\dA-F]+|[\d,.]+/g, '')
    this.list.add(kind, { severity, message, offset, length, ...(fix && { fix }) })
  }
}

export { patchFix }
export { offsetArgument } from './operations'
