import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Backing } from './backing'
import type { Content } from './content'
import { isPiece, visitPieces, type Piece, type PieceVisitor, type TreeNode } from './piece-tree'

/** How much of a subtree is covered. */
type Share = 'all' | 'some' | 'none'

/** The parts of backings that some contents use. Whatever lies outside the saved file's coverage is an edit. */
export class Coverage {
  private readonly used = new Map<Backing, ByteRange[]>()
  private readonly shares = new WeakMap<TreeNode, Share>()

  constructor(contents: readonly Content[]) {
    for (const content of contents) {
      content.visitDistinct((backing, offset, length) => {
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

  covers({ tree }: Content): boolean {
    return !tree || this.shareOf(tree) === 'all'
  }

  /**
   * The ascending ranges of `content`, within `range`, that are not covered. Each may be widened by up to `slack`,
   * so that their count does not follow the number of edits.
   */
  uncovered(
    content: Content,
    range: ByteRange = { offset: 0, length: content.size },
    slack = 0,
  ): ByteRange[] {
    const found: ByteRange[] = []
    const [start, end] = [range.offset, rangeEnd(range)]
    const visit = (node: TreeNode, position: number): void => {
      if (end <= position || start >= position + node.size) return
      if (isPiece(node)) {
        const add: PieceVisitor = (backing, offset, size, at) =>
          this.addGaps(found, { backing, offset, size }, at)
        return visitPieces(node, start, end, add, position)
      }
      if (start <= position && position + node.size <= end) {
        const share = this.shareOf(node)
        if (share === 'all') return
        if (share === 'none' || node.size <= slack)
          return appendMerging(found, { offset: position, length: node.size })
      }
      visit(node.left, position)
      visit(node.right, position + node.left.size)
    }
    if (content.tree) visit(content.tree, 0)
    return found
  }

  private shareOf(node: TreeNode): Share {
    if (isPiece(node)) {
      const [gap] = this.addGaps([], node, 0)
      return !gap ? 'all' : gap.length === node.size ? 'none' : 'some'
    }
    let share = this.shares.get(node)
    if (!share) {
      const left = this.shareOf(node.left)
      share = left !== 'some' && left === this.shareOf(node.right) ? left : 'some'
      this.shares.set(node, share)
    }
    return share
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
