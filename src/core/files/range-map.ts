import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'

/** The bytes of a range stand at `position` in some other place. */
export interface Move extends ByteRange {
  position: number
}

/** Says where else the bytes of one source can be found. */
export class RangeMap {
  /** They ascend and do not overlap. */
  readonly moves: Move[] = []

  constructor(moves: readonly Move[] = []) {
    for (const move of moves.toSorted((a, b) => a.offset - b.offset || b.length - a.length)) this.add(move)
  }

  /** Bytes that already have a place keep it. */
  add(move: Move): void {
    for (const { offset, length, position } of this.split(move)) {
      if (position !== null) continue
      const added = { offset, length, position: move.position + (offset - move.offset) }
      this.moves.splice(this.indexAt(offset) + 1, 0, added)
    }
  }

  /** Cuts a range into consecutive parts. Those that are found nowhere have a null position. */
  split(range: ByteRange): (ByteRange & { position: number | null })[] {
    const parts = []
    const end = rangeEnd(range)
    let offset = range.offset
    for (let index = Math.max(0, this.indexAt(offset)); offset < end;) {
      const move: Move | undefined = this.moves[index]
      const inside = move !== undefined && move.offset <= offset
      const until = Math.min(end, inside ? rangeEnd(move) : (move?.offset ?? end))
      if (inside) index++
      if (until <= offset) continue
      parts.push({
        offset,
        length: until - offset,
        position: inside ? move.position + (offset - move.offset) : null,
      })
      offset = until
    }
    return parts
  }

  private indexAt(offset: number): number {
    return lastAtOrBefore(this.moves.length, (index) => this.moves[index].offset, offset)
  }
}
