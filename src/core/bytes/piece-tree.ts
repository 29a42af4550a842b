import type { Backing } from './backing'

/** `size` bytes of a backing, from `offset`. Never empty. */
export interface Piece {
  readonly height: 0
  readonly size: number
  readonly backing: Backing
  readonly offset: number
}

export interface Branch {
  readonly height: number
  readonly size: number
  readonly left: TreeNode
  readonly right: TreeNode
}

export type TreeNode = Piece | Branch

/** An immutable AVL tree whose leaves, left to right, are a document's bytes. */
export type Tree = TreeNode | null

export const isPiece = (node: TreeNode): node is Piece => node.height === 0

export const piece = (backing: Backing, offset: number, size: number): Piece => ({
  height: 0,
  size,
  backing,
  offset,
})

const branch = (left: TreeNode, right: TreeNode): Branch => ({
  height: Math.max(left.height, right.height) + 1,
  size: left.size + right.size,
  left,
  right,
})

/** Joins two nodes whose heights differ by at most two. */
function rebalance(left: TreeNode, right: TreeNode): Branch {
  if (left.height > right.height + 1) {
    const { left: outer, right: inner } = left as Branch
    if (outer.height >= inner.height) return branch(outer, branch(inner, right))
    return branch(branch(outer, (inner as Branch).left), branch((inner as Branch).right, right))
  }
  if (right.height > left.height + 1) {
    const { left: inner, right: outer } = right as Branch
    if (outer.height >= inner.height) return branch(branch(left, inner), outer)
    return branch(branch(left, (inner as Branch).left), branch((inner as Branch).right, outer))
  }
  return branch(left, right)
}

export function joinNodes(left: TreeNode, right: TreeNode): TreeNode {
  if (left.height > right.height + 1)
    return rebalance((left as Branch).left, joinNodes((left as Branch).right, right))
  if (right.height > left.height + 1)
    return rebalance(joinNodes(left, (right as Branch).left), (right as Branch).right)
  return branch(left, right)
}

const join = (left: Tree, right: Tree): Tree => (left && right ? joinNodes(left, right) : (left ?? right))

export function slice(tree: Tree, start: number, end: number): Tree {
  if (!tree || end <= 0 || start >= tree.size || start >= end) return null
  if (start <= 0 && end >= tree.size) return tree
  if (isPiece(tree)) {
    const from = Math.max(start, 0)
    return piece(tree.backing, tree.offset + from, Math.min(end, tree.size) - from)
  }
  const middle = tree.left.size
  return join(slice(tree.left, start, end), slice(tree.right, start - middle, end - middle))
}

function edgePiece(tree: TreeNode, side: 'left' | 'right'): Piece {
  let node = tree
  while (!isPiece(node)) node = node[side]
  return node
}

function growLastPiece(node: TreeNode, by: number): TreeNode {
  return isPiece(node)
    ? piece(node.backing, node.offset, node.size + by)
    : branch(node.left, growLastPiece(node.right, by))
}

/** Pieces that meet at the seam and continue each other become one. */
export function concat(left: Tree, right: Tree): Tree {
  if (!left || !right) return left ?? right
  const last = edgePiece(left, 'right')
  const first = edgePiece(right, 'left')
  if (last.backing !== first.backing || last.offset + last.size !== first.offset)
    return joinNodes(left, right)
  return join(growLastPiece(left, first.size), slice(right, first.size, right.size))
}

/** Copies one path down to the smallest subtree that holds the range and both its seams, and cuts only there. */
export function replace(tree: Tree, start: number, end: number, inserted: Tree): Tree {
  if (tree && !isPiece(tree)) {
    const { left, right } = tree
    if (end < left.size) return join(replace(left, start, end, inserted), right)
    if (start > left.size) return join(left, replace(right, start - left.size, end - left.size, inserted))
  }
  return concat(concat(slice(tree, 0, start), inserted), slice(tree, end, Infinity))
}

export function fromPieces(pieces: readonly TreeNode[], start = 0, end = pieces.length): Tree {
  if (end - start <= 1) return end > start ? pieces[start] : null
  const middle = Math.floor((start + end) / 2)
  return join(fromPieces(pieces, start, middle), fromPieces(pieces, middle, end))
}

/** Receives `length` bytes of `backing` from `offset`, which stand at `position` in the tree. */
export type PieceVisitor = (backing: Backing, offset: number, length: number, position: number) => void

export function visitPieces(tree: Tree, start: number, end: number, visit: PieceVisitor, base = 0): void {
  if (!tree || end <= base || start >= base + tree.size || start >= end) return
  if (isPiece(tree)) {
    const position = Math.max(start, base)
    visit(tree.backing, tree.offset + (position - base), Math.min(end, base + tree.size) - position, position)
    return
  }
  visitPieces(tree.left, start, end, visit, base)
  visitPieces(tree.right, start, end, visit, base + tree.left.size)
}

/** Receives `length` bytes at `position` that are the same subtree as those at `first`. */
export type RepeatVisitor = (first: number, length: number, position: number) => void

/**
 * As `visitPieces`, but a branch that comes again is not entered again. Copy and paste share subtrees, so a few dozen
 * nodes can stand for billions of pieces: whatever walks a whole tree must go this way, or remember each node's result.
 */
export function visitDistinct(
  tree: Tree,
  start: number,
  end: number,
  visit: PieceVisitor,
  repeat?: RepeatVisitor,
): void {
  if (!tree || isPiece(tree)) return visitPieces(tree, start, end, visit)
  const firsts = new Map<Branch, number>()
  const enter = (node: TreeNode, base: number): void => {
    if (isPiece(node)) return visitPieces(node, start, end, visit, base)
    if (end <= base || start >= base + node.size) return
    if (start <= base && base + node.size <= end) {
      const first = firsts.get(node)
      if (first !== undefined) return repeat?.(first, node.size, base)
      firsts.set(node, base)
    }
    enter(node.left, base)
    enter(node.right, base + node.left.size)
  }
  enter(tree, 0)
}
