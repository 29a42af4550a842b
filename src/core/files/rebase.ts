import { rangeEnd, type ByteRange, type Change } from '@shared/range'
import type { Backing } from '../bytes/backing'
import { Content, TransformBacking } from '../bytes/content'
import { concat, isPiece, piece, type Piece, type Tree, type TreeNode } from '../bytes/piece-tree'
import { FileVersion } from './open-inode'
import { RangeMap, type Move } from './range-map'

/** Swaps pieces for other trees, also within transforms. What holds no swapped piece is shared. */
export function replacePieces(content: Content, replace: (piece: Piece) => Tree): Content {
  const trees = new Map<TreeNode, Tree>()
  const transforms = new Map<TransformBacking, Content | null>()

  function mapContent(source: Content): Content {
    const tree = source.tree && mapNode(source.tree)
    return tree === source.tree ? source : new Content(tree)
  }

  function mapPiece(node: Piece): Tree {
    const { backing, offset, size } = node
    if (!(backing instanceof TransformBacking)) return replace(node)
    if (!transforms.has(backing)) {
      const input = mapContent(backing.input)
      transforms.set(backing, input === backing.input ? null : input.transform(backing.transform))
    }
    const remade = transforms.get(backing)
    return remade ? remade.slice({ offset, length: size }).tree : node
  }

  function mapNode(node: TreeNode): Tree {
    if (isPiece(node)) return mapPiece(node)
    if (!trees.has(node)) {
      const [left, right] = [mapNode(node.left), mapNode(node.right)]
      trees.set(node, left === node.left && right === node.right ? node : concat(left, right))
    }
    return trees.get(node) ?? null
  }

  return mapContent(content)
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

function usesOf(backing: Backing, content: Content): Move[] {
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

/**
 * The edits of `content` over what a file holds now, in place of `former`, which it held when they were made.
 * What the file has gained comes last. What it has lost is left out, and counted.
 */
export function layOver(
  content: Content,
  former: Backing,
  present: Content,
  { withGain = true } = {},
): { content: Content; lost: number } {
  const laid = replacePieces(onLatestVersions(content), (node) =>
    node.backing === former ? present.slice({ offset: node.offset, length: node.size }).tree : node,
  )
  const gained = withGain ? present.slice({ offset: former.size, length: present.size }) : Content.empty
  return { content: Content.concat([laid, gained]), lost: content.size - laid.size }
}
