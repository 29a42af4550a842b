import type { Backing } from '../bytes/backing'
import {
  fromPieces,
  joinNodes,
  piece,
  visitDistinct,
  type Branch,
  type PieceVisitor,
  type Tree,
  type TreeNode,
} from '../bytes/piece-tree'

interface PieceTable {
  backings: Backing[]
  /** Three numbers a piece: an index into `backings`, the offset and the size. */
  table: Float64Array
  size: number
}

/** A subtree of this height has a few hundred pieces. */
const tabledHeight = 10
const known = new WeakMap<TreeNode, PieceTable | null>()

/** Null for a subtree that holds a branch twice, which a table would spell out. */
function tableOf(node: TreeNode): PieceTable | null {
  const indexes = new Map<Backing, number>()
  const numbers: number[] = []
  let repeats = false
  const list: PieceVisitor = (backing, offset, length) => {
    if (!indexes.has(backing)) indexes.set(backing, indexes.size)
    numbers.push(indexes.get(backing) ?? 0, offset, length)
  }
  visitDistinct(node, 0, node.size, list, () => (repeats = true))
  return repeats
    ? null
    : { backings: [...indexes.keys()], table: Float64Array.from(numbers), size: node.size }
}

/** A table, or the indexes of the two earlier parts that it joins. */
export type TreePart<Table = PieceTable> = Table | [left: number, right: number]

/**
 * A tree as parts, of which the last is the whole. A subtree that it holds twice is listed once. Each pause in typing
 * starts jobs, so only the tables that an edit touched are made anew.
 */
export function treeParts(tree: Tree): TreePart[] {
  const parts: TreePart[] = []
  const indexes = new Map<TreeNode, number>()
  function partOf(node: TreeNode): TreePart {
    if (node.height <= tabledHeight && !known.has(node)) known.set(node, tableOf(node))
    return known.get(node) ?? [indexOf((node as Branch).left), indexOf((node as Branch).right)]
  }
  function indexOf(node: TreeNode): number {
    const index = indexes.get(node) ?? parts.push(partOf(node)) - 1
    indexes.set(node, index)
    return index
  }
  if (tree) indexOf(tree)
  return parts
}

export function treeOf(parts: TreePart[]): Tree {
  const nodes: TreeNode[] = []
  for (const part of parts)
    nodes.push(Array.isArray(part) ? joinNodes(nodes[part[0]], nodes[part[1]]) : nodeOf(part))
  return nodes.at(-1) ?? null
}

/** The subtree that a table lists. It is built when first entered, as most jobs read only a little. */
function nodeOf({ backings, table, size }: PieceTable): TreeNode {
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
