import { formatCount, formatOffset } from './display'
import { UserError } from './errors'
import { evaluateWide, type Place } from './expression'
import { clamp, rangeEnd, type ByteRange } from './range'

/** Such an expression counts in offsets, whatever the addresses are. */
const namesPlace = (text: string): boolean => /%|end|size|cursor/i.test(text)

/**
 * The numbers that the user sees and types for the places of a document, exact to 64 bits. Everything else counts in
 * offsets and does no arithmetic on an address, so only `at`, `highest` and `offsetOf` know how the two relate.
 */
export class Addresses {
  constructor(private readonly base = 0n) {}

  at(offset: number): bigint {
    return this.base + BigInt(offset)
  }

  /** The largest address that a column must have room for. The place after the last byte has one too. */
  highest(size: number): bigint {
    return this.base + BigInt(size)
  }

  format(offset: number): string {
    return formatOffset(this.at(offset))
  }

  /** In hex, then in decimal. */
  formatBothWays(offset: number): string {
    return `${this.format(offset)} (${formatCount(this.at(offset))})`
  }

  /** The address of the first byte, and the one that follows the last. */
  formatBounds(range: ByteRange): [start: string, end: string] {
    const end = range.length > 0 ? this.at(rangeEnd(range) - 1) + 1n : this.at(range.offset)
    return [this.format(range.offset), formatOffset(end)]
  }

  /** The offset of a typed address, from 0 to the size. A leading + or - counts from the cursor. */
  parse(text: string, place: Place): number {
    const relative = /^\s*[+-]/.test(text)
    const value = evaluateWide(text, place)
    const offset = relative ? value + BigInt(place.cursor) : namesPlace(text) ? value : this.offsetOf(value)
    if (offset < 0) {
      const advice = relative ? ` To count from the end, write end${text.trim()}.` : ''
      throw new UserError(`That is before the first byte.${advice}`)
    }
    if (offset > place.size)
      throw new UserError(`That is past the end, which is at ${this.format(place.size)}.`)
    return Number(offset)
  }

  /** A typed bound for `sliceRange`: a negative one counts from the end, and one outside stops at the edge. */
  parseBound(text: string, place: Place): number {
    const value = evaluateWide(text, place)
    if (value < 0 || namesPlace(text)) return Number(value)
    return clamp(Number(this.offsetOf(value)), 0, place.size)
  }

  /** It may lie outside the document. */
  private offsetOf(address: bigint): bigint {
    return address - this.base
  }
}
