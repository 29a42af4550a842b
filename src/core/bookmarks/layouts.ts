import type { Change } from '@shared/range'

/**
 * One arrangement of a document's bytes. An edit that moves bytes makes a child, so the layouts form a tree that
 * keeps even the branches that undo has left.
 */
export interface Layout {
  parent: Layout | null
  depth: number
  /** What led here from the parent. */
  changes: readonly Change[]
}

export const rootLayout = (): Layout => ({ parent: null, depth: 0, changes: [] })

export function layoutAfter(parent: Layout, changes: readonly Change[]): Layout {
  const moves = changes.filter(({ removed, inserted }) => removed !== inserted)
  return moves.length > 0 ? { parent, depth: parent.depth + 1, changes: moves } : parent
}

/** The shortest way between two layouts of one tree. An edit that was made and undone is no part of it. */
export function changesBetween(from: Layout, to: Layout): Change[] {
  const undone: Change[] = []
  const made: (readonly Change[])[] = []
  let [up, down]: (Layout | null)[] = [from, to]
  while (up && down && up !== down) {
    if (up.depth > down.depth) {
      for (const { offset, removed, inserted } of up.changes.toReversed())
        undone.push({ offset, removed: inserted, inserted: removed })
      up = up.parent
    } else {
      made.push(down.changes)
      down = down.parent
    }
  }
  return undone.concat(made.reverse().flat())
}
