import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import type { Fix, Json, Problem, Severity } from '@shared/structure'
import type { Patch } from '../bytes/patches'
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

/** A fix that is a few small patches, known as soon as the problem is. */
export function patchFix(label: string, patches: Patch[]): Fix {
  const args = patches.map(({ offset, length, bytes }) => [
    offset,
    length,
    Buffer.from(bytes).toString('hex'),
  ])
  const dropsBytes = patches.some(({ length, bytes }) => length > bytes.length)
  return { label, change: { owner: 'parsing', name: 'patch', args }, ...(dropsBytes && { dropsBytes }) }
}

/** Checks an offset that came back over the bridge. */
export function offsetArgument(value: Json | undefined, size: number): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 && value <= size) return value
  throw new UserError('That action does not fit this version of the file.')
}
