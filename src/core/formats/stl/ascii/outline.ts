import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import { readBytesSync, type ByteSource } from '../../../bytes/byte-source'
import { Scanner, triangleBits, type Facet } from './scanner'
import type { Statement } from './statements'
import { TextCursor, type Place } from './text-cursor'
import { decodeText, type TextEncoding } from './text-encoding'

export interface Solid extends ByteRange {
  opening: Statement | null
  ending: Statement | null
  firstFacet: number
  facets: number
  firstTriangle: number
  triangles: number
  /** The bytes of its facets. */
  body: ByteRange
}

export interface NumberedFacet extends Facet {
  /** How many triangles come before it. */
  index: number
  /** Null if it is no triangle. */
  bits: number[] | null
}

const facetsPerMark = 128
/** Past this many, the last solid takes in all the rest, so that the outline stays small. */
export const listedSolidLimit = 50_000

/** Where the solids and every 128th facet of an ASCII STL stand, from which any facet is quickly read again. */
export class Outline {
  readonly solids: Solid[] = []
  solidCount = 0
  facets = 0
  triangles = 0
  /** The solid that has not yet ended. */
  open: Solid | null = null
  private readonly marks: (Place & { triangles: number })[] = []
  private readonly blocks = new Map<number, NumberedFacet[]>()

  constructor(
    readonly source: ByteSource,
    readonly text: TextEncoding,
  ) {}

  /** The true text of a short range. */
  textAt({ offset, length }: ByteRange): string {
    return decodeText(readBytesSync(this.source, offset, length), this.text)
  }

  nameOf(statement: Statement | null): string {
    return statement?.name ? this.textAt(statement.name) : ''
  }

  openSolid(opening: Statement | null, { offset, length }: ByteRange): Solid {
    if (++this.solidCount <= listedSolidLimit) {
      const counts = { firstFacet: this.facets, facets: 0, firstTriangle: this.triangles, triangles: 0 }
      const body = { offset: offset + length, length: 0 }
      this.solids.push({ offset, length, opening, ending: null, body, ...counts })
    }
    this.open = this.solids[this.solids.length - 1]
    this.open.ending = null
    return this.open
  }

  closeSolid(ending: Statement): void {
    if (!this.open) return
    this.open.ending = ending
    this.open.length = rangeEnd(ending) - this.open.offset
    this.open = null
  }

  addFacet(offset: number, end: number, line: number, isTriangle: boolean): void {
    const solid = this.open ?? this.openSolid(null, { offset, length: 0 })
    if (this.facets++ % facetsPerMark === 0) this.marks.push({ offset, line, triangles: this.triangles })
    if (solid.facets++ === 0) solid.body.offset = offset
    solid.body.length = end - solid.body.offset
    solid.length = end - solid.offset
    if (!isTriangle) return
    solid.triangles++
    this.triangles++
  }

  facet(number: number): NumberedFacet {
    return this.block(Math.floor(number / facetsPerMark))[number % facetsPerMark]
  }

  /** The number of the last facet that starts at or before `offset`, or -1. */
  facetNumberAt(offset: number): number {
    const mark = lastAtOrBefore(this.marks.length, (at) => this.marks[at].offset, offset)
    if (mark < 0) return -1
    return mark * facetsPerMark + this.block(mark).findLastIndex((facet) => facet.offset <= offset)
  }

  triangle(index: number): NumberedFacet | undefined {
    const mark = lastAtOrBefore(this.marks.length, (at) => this.marks[at].triangles, index)
    return mark < 0 ? undefined : this.block(mark).find((facet) => facet.bits && facet.index === index)
  }

  private block(mark: number): NumberedFacet[] {
    const known = this.blocks.get(mark)
    if (known) return known
    if (this.blocks.size >= 8) this.blocks.clear()
    const scanner = new Scanner(new TextCursor(this.source, this.text, this.marks[mark]))
    const count = Math.min(facetsPerMark, this.facets - mark * facetsPerMark)
    const facets: NumberedFacet[] = []
    for (let index = this.marks[mark].triangles, item; facets.length < count && (item = scanner.next());) {
      if (item.kind !== 'facet') continue
      const bits = triangleBits(item)
      facets.push({ ...item, index: bits ? index++ : index, bits })
    }
    this.blocks.set(mark, facets)
    return facets
  }
}
