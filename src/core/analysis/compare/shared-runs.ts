import { lastAtOrBefore } from '@shared/range'
import type { Backing } from '../../bytes/backing'
import type { Content } from '../../bytes/content'
import { endsBefore, type Anchor } from './anchors'

/** Shorter runs are left to the comparison of bytes, which may find a simpler account of them. */
const shortestRun = 4096

function commonPieces(a: Content, b: Content): Anchor[] {
  const piecesOfA = new Map<Backing, { offset: number; length: number; position: number }[]>()
  a.visitDistinct((backing, offset, length, position) => {
    if (length < shortestRun) return
    if (!piecesOfA.has(backing)) piecesOfA.set(backing, [])
    piecesOfA.get(backing)?.push({ offset, length, position })
  })
  for (const pieces of piecesOfA.values()) pieces.sort((first, second) => first.offset - second.offset)
  const common: Anchor[] = []
  b.visitDistinct((backing, offset, length, position) => {
    const pieces = piecesOfA.get(backing) ?? []
    const first = Math.max(
      0,
      lastAtOrBefore(pieces.length, (index) => pieces[index].offset, offset),
    )
    for (let index = first; pieces[index]?.offset < offset + length; index++) {
      const piece = pieces[index]
      const start = Math.max(offset, piece.offset)
      const shared = Math.min(offset + length, piece.offset + piece.length) - start
      if (shared >= shortestRun)
        common.push({
          a: piece.position + (start - piece.offset),
          b: position + (start - offset),
          length: shared,
        })
    }
  })
  return common
}

/**
 * Runs that both documents take from the same place in the same file, in order. They are equal without being read,
 * so a document of any size is compared with its saved state at once. Where runs have moved, the longer ones win.
 */
export function sharedRuns(a: Content, b: Content): Anchor[] {
  const chain: Anchor[] = []
  for (const run of commonPieces(a, b).sort((first, second) => second.length - first.length)) {
    const index = lastAtOrBefore(chain.length, (at) => chain[at].a, run.a)
    const [before, after] = [chain[index], chain[index + 1]]
    if ((!before || endsBefore(before, run)) && (!after || endsBefore(run, after)))
      chain.splice(index + 1, 0, run)
  }
  return chain
}
