import type { TriangleBatch } from '../batch'
import type { TextCursor } from './text-cursor'

const code = (letters: string): number => Buffer.from(letters).readInt32LE()
const [face, acet, norm, rmal, oute, uter, loop, vert, rtex, endl, endf] =
  'face acet norm rmal oute uter loop vert rtex endl endf'.split(' ').map(code)
const nan = code('nan ')
const quietNan = 0x7fc00000
const lowerCase = 0x20202020
const powersOfTen = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

/**
 * The quick way through the facets that nearly every file consists of: the usual keywords in any case, and plain
 * numbers. It declines all else, which the Scanner then reads. Where it accepts, the two agree exactly.
 */
export class PlainFacetReader {
  /** Where the facet last read starts. */
  offset = 0
  line = 0
  /** Set once a decimal comma has been through the Scanner, and so has been reported. */
  takesCommas = false
  private lineBreaks = 0
  private readonly units: Buffer
  private readonly view: DataView

  constructor(
    private readonly cursor: TextCursor,
    private readonly batch: TriangleBatch,
  ) {
    this.units = cursor.units
    this.view = cursor.view
  }

  /** Puts the next facet's floats at the end of the batch, and passes it. If it declines, the cursor stays. */
  read(): boolean {
    const { cursor } = this
    if (!cursor.fill()) return false
    this.lineBreaks = 0
    const start = this.skipSpace(cursor.position)
    const line = cursor.line + this.lineBreaks
    const slot = this.batch.count * 12
    let at = this.keyword(start, face, acet, 5)
    if (at < 0 || (at = this.keyword(this.skipBlanks(at), norm, rmal, 6)) < 0) return false
    const afterNormal = this.vector(at, slot)
    // Without numbers, "outer" must come next, or the facet is declined there.
    if (afterNormal < 0) this.batch.floats.fill(0, slot, slot + 3)
    else at = afterNormal
    if ((at = this.keyword(this.skipSpace(at), oute, uter, 5)) < 0) return false
    if ((at = this.keyword(this.skipBlanks(at), loop, loop, 4)) < 0) return false
    for (let vertex = 3; vertex < 12; vertex += 3) {
      if ((at = this.keyword(this.skipSpace(at), vert, rtex, 6)) < 0) return false
      if ((at = this.vector(at, slot + vertex)) < 0) return false
    }
    if ((at = this.keyword(this.skipSpace(at), endl, loop, 7)) < 0) return false
    if ((at = this.keyword(this.skipSpace(at), endf, acet, 8)) < 0) return false
    this.offset = cursor.offsetAt(start)
    this.line = line
    cursor.position = at
    cursor.line += this.lineBreaks
    cursor.startsLine = false
    return true
  }

  /** Compares a word by its first and last four letters. Gives the position after it, or -1. */
  private keyword(at: number, first: number, last: number, length: number): number {
    const end = at + length
    const matches =
      (this.view.getInt32(at, true) | lowerCase) === first &&
      (this.view.getInt32(end - 4, true) | lowerCase) === last
    return matches && this.endsWord(end) ? end : -1
  }

  /** A zero may be the end of the window, and so is no sure end. */
  private endsWord(at: number): boolean {
    return this.units[at] <= 0x20 && this.units[at] !== 0
  }

  private skipBlanks(start: number): number {
    const { units } = this
    let at = start
    for (let unit = units[at]; unit === 0x20 || unit === 0x09;) unit = units[++at]
    return at
  }

  private skipSpace(start: number): number {
    const { units } = this
    for (let at = start; ; at++) {
      const unit = units[at]
      if (unit === 0x20 || unit === 0x09) continue
      if (unit !== 0x0a && unit !== 0x0d) return at
      if (unit === 0x0a || units[at + 1] !== 0x0a) this.lineBreaks++
    }
  }

  private vector(start: number, slot: number): number {
    const { units } = this
    const { floats, bits } = this.batch
    let at = start
    for (let axis = 0; axis < 3; axis++) {
      let unit = units[at]
      while (unit === 0x20 || unit === 0x09) unit = units[++at]
      const first = at
      const sign = unit === 0x2d ? -1 : 1
      if (unit === 0x2d || unit === 0x2b) unit = units[++at]
      if (unit < 0x30 || unit > 0x39) {
        if ((this.view.getInt32(at, true) | lowerCase) << 8 !== nan << 8 || !this.endsWord(at + 3)) return -1
        bits[slot + axis] = sign < 0 ? quietNan | (1 << 31) : quietNan
        at += 3
        continue
      }
      let digits = 0
      let power = 0
      for (; unit >= 0x30 && unit <= 0x39; unit = units[++at]) digits = digits * 10 + (unit - 0x30)
      if (unit === 0x2e || unit === 0x2c) {
        if (unit === 0x2c && !this.takesCommas) return -1
        const point = at
        for (unit = units[++at]; unit >= 0x30 && unit <= 0x39; unit = units[++at])
          digits = digits * 10 + (unit - 0x30)
        power = point + 1 - at
      }
      if ((unit | 0x20) === 0x65) {
        unit = units[++at]
        const exponentSign = unit === 0x2d ? -1 : 1
        if (unit === 0x2d || unit === 0x2b) unit = units[++at]
        if (unit < 0x30 || unit > 0x39) return -1
        let exponent = 0
        for (; unit >= 0x30 && unit <= 0x39; unit = units[++at]) exponent = exponent * 10 + (unit - 0x30)
        power += exponentSign * exponent
      }
      if (!this.endsWord(at) || at - first > 64) return -1
      // Both operands are exact within these bounds, so the one operation rounds as Number() does.
      floats[slot + axis] =
        digits > Number.MAX_SAFE_INTEGER || power < -22 || power > 22
          ? Number(units.toString('latin1', first, at).replace(',', '.'))
          : sign * (power < 0 ? digits / powersOfTen[-power] : digits * powersOfTen[power])
    }
    return at
  }
}
