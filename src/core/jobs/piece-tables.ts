import type { Backing } from '../bytes/backing'
import { isPiece, visitPieces, type Tree, type TreeNode } from '../bytes/piece-tree'

export interface PieceTable {
  backings: Backing[]
  /** Three numbers a piece: an index into `backings`, the offset and the size. */
  table: Float64Array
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
  return { backings: [...indexes.keys()], table: Float64Array.from(numbers) }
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
