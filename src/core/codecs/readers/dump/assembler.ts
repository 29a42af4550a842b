import { formatSize } from '@shared/display'
import type { ByteWriter } from '../../../bytes/sink'
import type { Scanner } from '../../streams/scanner'
import { distance, offsetValue } from './rows'

/** The most bytes that the `*` lines of one dump may stand for. */
export const repeatLimit = 4 * 2 ** 30

const radixNames: Record<number, string> = { 8: 'octal', 10: 'decimal', 16: 'hex' }

export interface Offsets {
  /** Those that they may be in, the likeliest first. */
  radixes: number[]
  /** Whether the likeliest is hardly more so than the others, as with od and hexdump. */
  areDoubtful: boolean
  /** The byte that fills up a last word or row, and how many of it there may be. */
  padding: { byte: number; most: number }
}

/** Puts the rows of a dump together, and checks by their offsets that none is missing. */
export class DumpAssembler {
  private previous: { offset: string; bytes: Buffer } | null = null
  private repeatAt: number | null = null
  private repeated = 0
  private radixes: number[]

  constructor(
    private readonly text: Scanner,
    private readonly out: ByteWriter,
    private readonly offsets: Offsets,
  ) {
    this.radixes = offsets.radixes
  }

  repeat(position: number): void {
    if (!this.previous?.bytes.length)
      this.text.fail('"*" repeats the line before it, but there is none.', position)
    this.repeatAt = position
  }

  /** A row with no bytes only gives the length. */
  add(offset: string, bytes: Buffer, position: number): void {
    if (offset === '') {
      if (this.repeatAt !== null) this.failAtRepeat(this.repeatAt)
      if (this.previous) this.out.write(this.previous.bytes)
    } else if (this.previous) this.reach(this.previous, offset, position, bytes.length === 0)
    else if (/[^0]/.test(offset))
      this.text.notes.add(`The dump starts at offset ${offset}. Its first byte comes first.`)
    this.previous = { offset, bytes }
  }

  finish(): void {
    if (this.repeatAt !== null) this.failAtRepeat(this.repeatAt)
    if (this.previous) this.out.write(this.previous.bytes)
  }

  private failAtRepeat(position: number): never {
    this.text.fail('no offset follows this "*", so the length is unknown.', position)
  }

  private fits(bytes: Buffer, length: number, isLast: boolean): boolean {
    if (this.repeatAt !== null) return length >= bytes.length && (isLast || length % bytes.length === 0)
    if (length === bytes.length) return true
    const { byte, most } = this.offsets.padding
    const isShort = isLast && length > 0 && length < bytes.length && bytes.length - length <= most
    return isShort && bytes.subarray(length).every((one) => one === byte)
  }

  /** Writes the row before `offset`, which was held back, since only the next offset tells how much of it counts. */
  private reach(
    { offset: from, bytes }: { offset: string; bytes: Buffer },
    offset: string,
    position: number,
    isLast: boolean,
  ): void {
    const { text, out } = this
    const fitting = this.radixes.filter((radix) => this.fits(bytes, distance(from, offset, radix), isLast))
    if (fitting.length === 0) {
      if (this.repeatAt !== null || /[^0]/.test(offset))
        this.failAtOffset(from, bytes.length, offset, position)
      text.notes.add('The offsets start again, as for several packets. Their bytes follow each other.')
      return out.write(bytes)
    }
    const length = distance(from, offset, fitting[0])
    this.radixes = fitting.filter((radix) => distance(from, offset, radix) === length)
    if (this.radixes.length < fitting.length && this.offsets.areDoubtful)
      text.notes.add(
        `The offsets were read as ${radixNames[fitting[0]]}, but the dump does not prove it. Check the length.`,
      )
    if (this.repeatAt === null) return out.write(bytes.subarray(0, length))
    if ((this.repeated += length) > repeatLimit)
      text.fail(
        `the "*" lines up to ${offset} stand for more than the limit of ${formatSize(repeatLimit)}.`,
        this.repeatAt,
      )
    out.repeat(bytes, length, () => text.control.checkCancelled())
    this.repeatAt = null
  }

  private failAtOffset(from: string, length: number, offset: string, position: number): never {
    const radix = this.radixes.find((one) => distance(from, from, one) === 0) ?? 16
    const due = (offsetValue(from, radix) + BigInt(length)).toString(radix).padStart(offset.length, '0')
    this.text.fail(
      `the offset is ${offset}, but ${due} is due: bytes or lines are missing or extra.`,
      position,
    )
  }
}
