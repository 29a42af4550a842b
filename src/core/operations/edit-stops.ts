import { lastAtOrBefore, type ByteRange, type Direction } from '@shared/range'
import type { Backing } from '../bytes/backing'
import type { Content } from '../bytes/content'
import type { Document } from '../bytes/document'
import { isPiece, type Piece, type TreeNode } from '../bytes/piece-tree'
import { RangeMap, type Move } from '../files/range-map'

/** What a run of bytes adds to the stops, wherever it stands. */
interface Stretch {
  size: number
  /** Where its two ends were in the saved bytes. Null for an end of new bytes. */
  savedStart: number | null
  savedEnd: number | null
  /** How many new bytes it starts with. */
  newLength: number
  /** How many stops lie within it, after its start. */
  count: number
}

const run = (size: number, savedStart: number | null): Stretch => ({
  size,
  savedStart,
  savedEnd: savedStart === null ? null : savedStart + size,
  newLength: savedStart === null ? size : 0,
  count: 0,
})

/** A stop is where saved bytes are followed by anything but what followed them when they were saved. */
const stopsBetween = (left: Stretch, right: Stretch): number =>
  Number(left.savedEnd !== null && left.savedEnd !== right.savedStart)

const newLengthOf = ({ newLength, size }: Stretch, following: number): number =>
  newLength === size ? size + following : newLength

const joined = (left: Stretch, right: Stretch): Stretch => ({
  size: left.size + right.size,
  savedStart: left.savedStart,
  savedEnd: right.savedEnd,
  newLength: newLengthOf(left, right.newLength),
  count: left.count + stopsBetween(left, right) + right.count,
})

function savedPlaces(baseline: readonly Content[]): Map<Backing, RangeMap> {
  const moves = new Map<Backing, Move[]>()
  for (const content of new Set(baseline)) {
    content.visitDistinct((backing, offset, length, position) => {
      if (!moves.get(backing)?.push({ offset, length, position }))
        moves.set(backing, [{ offset, length, position }])
    })
  }
  return new Map(Array.from(moves, ([backing, list]) => [backing, new RangeMap(list)]))
}

/** A stretch, and what it is made of. */
type Part = Stretch & { parts?: Part[] }

const partOf = (parts: Part[]): Part => (parts.length === 1 ? parts[0] : { ...parts.reduce(joined), parts })

/**
 * Every place that differs from the saved bytes, ascending. A deletion has no length. The stops are counted and not
 * listed, since pasting can make billions of them.
 */
export class EditStops {
  private readonly whole: Part

  constructor({ content, savedContent, baseline }: Document) {
    const places = savedPlaces(baseline)
    const known = new Map<TreeNode, Part>()
    const runsOf = ({ backing, offset, size }: Piece): Part[] =>
      places
        .get(backing)
        ?.split({ offset, length: size })
        .map(({ length, position }) => run(length, position)) ?? [run(size, null)]
    function measure(node: TreeNode): Part {
      const part =
        known.get(node) ?? partOf(isPiece(node) ? runsOf(node) : [measure(node.left), measure(node.right)])
      known.set(node, part)
      return part
    }
    this.whole =
      content === savedContent
        ? run(0, 0)
        : partOf([run(0, 0), ...(content.tree ? [measure(content.tree)] : []), run(0, baseline[0].size)])
  }

  get count(): number {
    return this.whole.count
  }

  at(index: number): ByteRange {
    let { parts = [] } = this.whole
    let [offset, following] = [0, 0]
    for (let at = 0; ;) {
      const part = parts[at++]
      const newAfter = (): number =>
        parts.slice(at).reduceRight((sum, next) => newLengthOf(next, sum), following)
      if (index < part.count) {
        following = newAfter()
        parts = part.parts ?? []
        at = 0
        continue
      }
      offset += part.size
      index -= part.count + stopsBetween(part, parts[at])
      if (index < 0) return { offset, length: newAfter() }
    }
  }

  /** The index of the nearest stop after or before `offset`, going round at the ends. There must be one. */
  step(offset: number, direction: Direction): number {
    const upTo = (end: number): number => lastAtOrBefore(this.count, (index) => this.at(index).offset, end)
    if (direction === 'next') return (upTo(offset) + 1) % this.count
    const index = upTo(offset - 1)
    return index < 0 ? this.count - 1 : index
  }
}
