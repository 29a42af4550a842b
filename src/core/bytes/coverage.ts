import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Backing } from './backing'
import type { Content } from './content'

/** The parts of backings that some contents use. Whatever lies outside the saved file's coverage is an edit. */
export class Coverage {
  private readonly used = new Map<Backing, ByteRange[]>()

  constructor(contents: readonly Content[]) {
    for (const content of contents) {
      content.visitPieces((backing, offset, length) => {
        const ranges = this.used.get(backing) ?? []
        ranges.push({ offset, length })
        this.used.set(backing, ranges)
      })
    }
    for (const [backing, ranges] of this.used) {
      const merged: ByteRange[] = []
      for (const range of ranges.sort((a, b) => a.offset - b.offset)) appendMerging(merged, range)
      this.used.set(backing, merged)
    }
  }

  /** The ascending ranges of `content`, within `range`, that are not covered. */
  uncovered(content: Content, range?: ByteRange): ByteRange[] {
    const found: ByteRange[] = []
    content.visitPieces((backing, offset, length, position) => {
      const used = this.used.get(backing) ?? []
      const end = offset + length
      let next = offset
      const skipTo = (until: number): void => {
        if (until > next) appendMerging(found, { offset: position + (next - offset), length: until - next })
      }
      const first = Math.max(
        0,
        lastAtOrBefore(used.length, (index) => used[index].offset, offset),
      )
      for (let index = first; index < used.length && used[index].offset < end; index++) {
        skipTo(used[index].offset)
        next = Math.max(next, rangeEnd(used[index]))
      }
      skipTo(end)
    }, range)
    return found
  }
}

function appendMerging(ranges: ByteRange[], range: ByteRange): void {
  const last = ranges.at(-1)
  if (last && range.offset <= rangeEnd(last))
    last.length = Math.max(last.length, rangeEnd(range) - last.offset)
  else ranges.push(range)
}
