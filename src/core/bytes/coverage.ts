import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Backing } from './backing'
import type { Content } from './content'
import { isPiece, type Piece, type TreeNode } from './piece-tree'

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
    content.visitPieces(
      (backing, offset, size, position) => this.addGaps(found, { backing, offset, size }, position),
      range,
    )
    return found
  }

  /** As `uncovered`, but each range may be widened by up to `slack`, so the cost does not follow the number of edits. */
  outline(content: Content, slack: number): ByteRange[] {
    const found: ByteRange[] = []
    const isUncovered = (node: TreeNode): boolean =>
      isPiece(node) ? this.addGaps([], node, 0).length > 0 : isUncovered(node.left) || isUncovered(node.right)
    const visit = (node: TreeNode, position: number): void => {
      if (isPiece(node)) this.addGaps(found, node, position)
      else if (node.size > slack) {
        visit(node.left, position)
        visit(node.right, position + node.left.size)
      } else if (isUncovered(node)) appendMerging(found, { offset: position, length: node.size })
    }
    if (content.tree) visit(content.tree, 0)
    return found
  }

  /** Adds to `found` what is not covered of one piece, which stands at `position` in its content. */
  private addGaps(
    found: ByteRange[],
    { backing, offset, size }: Pick<Piece, 'backing' | 'offset' | 'size'>,
    position: number,
  ): ByteRange[] {
    const used = this.used.get(backing) ?? []
    const end = offset + size
    let next = offset
    const skipTo = (until: number): void => {
      if (until > next) appendMerging(found, { offset: position + (next - offset), length: until - next })
    }
    const first = lastAtOrBefore(used.length, (index) => used[index].offset, offset)
    for (let index = Math.max(0, first); index < used.length && used[index].offset < end; index++) {
      skipTo(used[index].offset)
      next = Math.max(next, rangeEnd(used[index]))
    }
    skipTo(end)
    return found
  }
}

function appendMerging(ranges: ByteRange[], range: ByteRange): void {
  const last = ranges.at(-1)
  if (last && range.offset <= rangeEnd(last))
    last.length = Math.max(last.length, rangeEnd(range) - last.offset)
  else ranges.push(range)
}
