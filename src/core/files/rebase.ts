import { rangeEnd, type ByteRange, type Change } from '@shared/range'
import type { Backing } from '../bytes/backing'
import { Content, TransformBacking } from '../bytes/content'
import { PatchedBacking } from '../bytes/patched-backing'
import { concat, isPiece, piece, type Piece, type Tree, type TreeNode } from '../bytes/piece-tree'
import { FileVersion } from './open-inode'
import { RangeMap, type Move } from './range-map'

/** A backing whose bytes are worked out from another content. */
export type Derived = TransformBacking | PatchedBacking

export const isDerived = (backing: Backing): backing is Derived =>
  backing instanceof TransformBacking || backing instanceof PatchedBacking

/** Swaps pieces for other trees. What holds no swapped piece is shared. */
export function mapPieces(
  content: Content,
  replace: (piece: Piece) => Tree,
  trees = new Map<TreeNode, Tree>(),
): Content {
  function mapNode(node: TreeNode): Tree {
    if (isPiece(node)) return replace(node)
    if (!trees.has(node)) {
      const [left, right] = [mapNode(node.left), mapNode(node.right)]
      trees.set(node, left === node.left && right === node.right ? node : concat(left, right))
    }
    return trees.get(node) ?? null
  }
  const tree = content.tree && mapNode(content.tree)
  return tree === content.tree ? content : new Content(tree)
}

/** Swaps pieces for trees of the same size, also in the inputs of derived backings. */
export function replacePieces(content: Content, replace: (piece: Piece) => Tree): Content {
  const trees = new Map<TreeNode, Tree>()
  const remade = new Map<Derived, Derived>()

  function remake(backing: Derived): Derived {
    const input = mapPieces(backing.input, mapPiece, trees)
    if (input === backing.input) return backing
    return backing instanceof TransformBacking
      ? new TransformBacking(input, backing.transform)
      : new PatchedBacking(input, backing.script, backing.marks)
  }

  function mapPiece(node: Piece): Tree {
    if (!isDerived(node.backing)) return replace(node)
    const backing = remade.get(node.backing) ?? remake(node.backing)
    remade.set(node.backing, backing)
    return backing === node.backing ? node : piece(backing, node.offset, node.size)
  }

  return mapPieces(content, mapPiece, trees)
}

/** The same bytes, taken from the latest saved version of a file wherever they have lived on into it. */
export function latestPieces(start: Piece): Piece[] {
  const found: Piece[] = []
  const pending = [start]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { backing, offset, size } = next
    const successor = backing instanceof FileVersion ? backing.successor : null
    const parts = successor?.moves.split({ offset, length: size }) ?? []
    if (!successor || parts.every(({ position }) => position === null)) {
      found.push(next)
      continue
    }
    for (const { offset, length, position } of parts.reverse())
      pending.push(
        position === null ? piece(backing, offset, length) : piece(successor.version, position, length),
      )
  }
  return found
}

export const onLatestVersions = (content: Content): Content =>
  replacePieces(content, (node) => latestPieces(node).reduce<Tree>(concat, null))

export function usesOf(backing: Backing, content: Content): Move[] {
  const uses: Move[] = []
  onLatestVersions(content).visitDistinct((used, offset, length, position) => {
    if (used === backing) uses.push({ offset, length, position })
  })
  return uses
}

/** Where the bytes of `backing` stand in `content`. */
export const movesInto = (content: Content, backing: Backing): RangeMap =>
  new RangeMap(usesOf(backing, content))

/** What must be written or cut off to make `file` into `content`. Near neighbours are joined, to save writes. */
export function differingRanges(content: Content, file: Backing): ByteRange[] {
  const joinedGap = 512
  const unmoved = new RangeMap(usesOf(file, content).filter(({ offset, position }) => offset === position))
  const ranges: ByteRange[] = []
  for (const { offset, length, position } of unmoved.split({
    offset: 0,
    length: Math.max(content.size, file.size),
  })) {
    if (position !== null) continue
    const last = ranges.at(-1)
    if (last && offset - rangeEnd(last) <= joinedGap) last.length = offset + length - last.offset
    else ranges.push({ offset, length })
  }
  return ranges
}

/** Changes that lead from `base`, which is all of one file, to `content`. */
export function changesFrom(base: Content, content: Content): Change[] {
  const uses = base.tree && isPiece(base.tree) ? usesOf(base.tree.backing, content) : []
  const changes: Change[] = []
  let [taken, made] = [0, 0]
  for (const { offset, length, position } of [
    ...uses,
    { offset: base.size, length: 0, position: content.size },
  ]) {
    if (offset < taken) continue
    if (offset > taken || position > made)
      changes.push({ offset: made, removed: offset - taken, inserted: position - made })
    taken = offset + length
    made = position + length
  }
  return changes
}
