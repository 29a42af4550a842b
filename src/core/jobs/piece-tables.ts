import type { Backing } from '../bytes/backing'
import {
  fromPieces,
  isPiece,
  piece,
  visitPieces,
  type Branch,
  type Tree,
  type TreeNode,
} from '../bytes/piece-tree'

export interface PieceTable {
  backings: Backing[]
  /** Three numbers a piece: an index into `backings`, the offset and the size. */
  table: Float64Array
  size: number
}

/** A subtree of this height has a few hundred pieces. */
const tabledHeight = 10
const known = new WeakMap<TreeNode, PieceTable>()

function tableOf(node: TreeNode): PieceTable {
  const indexes = new Map<Backing, number>()
  const numbers: number[] = []
  visitPieces(node, 0, node.size, (backing, offset, length) => {
    if (!indexes.has(backing)) indexes.set(backing, indexes.size)
    numbers.push(indexes.get(backing) ?? 0, offset, length)
  })
  return { backings: [...indexes.keys()], table: Float64Array.from(numbers), size: node.size }
}

/** A tree's pieces in order. Each pause in typing starts jobs, so only the subtrees that an edit made are listed anew. */
export function pieceTables(tree: Tree): PieceTable[] {
  if (!tree) return []
  if (!isPiece(tree) && tree.height > tabledHeight)
    return [...pieceTables(tree.left), ...pieceTables(tree.right)]
  const table = known.get(tree) ?? tableOf(tree)
  known.set(tree, table)
  return [table]
}

/** The subtree that a table lists. It is built when first entered, as most jobs read only a little. */
export function nodeOf({ backings, table, size }: PieceTable): TreeNode {
  const count = table.length / 3
  const pieceAt = (index: number): TreeNode =>
    piece(backings[table[3 * index]], table[3 * index + 1], table[3 * index + 2])
  if (count === 1) return pieceAt(0)
  let built: Branch | undefined
  const build = (): Branch =>
    (built ??= fromPieces(Array.from({ length: count }, (_, index) => pieceAt(index))) as Branch)
  return {
    // `fromPieces` halves its list at each level.
    height: Math.ceil(Math.log2(count)),
    size,
    get left() {
      return build().left
    },
    get right() {
      return build().right
    },
  }
}
