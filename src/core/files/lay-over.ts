import { between, lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import { PatternBacking, type Backing } from '../bytes/backing'
import { readBytes } from '../bytes/byte-source'
import { Content, TransformBacking } from '../bytes/content'
import { PatchedBacking } from '../bytes/patched-backing'
import { visitDistinct } from '../bytes/piece-tree'
import type { FileVersion } from './open-inode'
import { RangeMap, type Move } from './range-map'
import { isDerived, mapPieces, onLatestVersions, replacePieces, usesOf, type Derived } from './rebase'

/** The most that is compared to find a clash. */
const clashLimit = 64 * 2 ** 20
const clashStep = 64 * 1024

/** Turns a part of a derived backing's input into the parts of its output that come of it. */
type Carry = (backing: Derived, part: Move) => Move[]

/** Follows ranges of `origin` through transforms and patches. Gives, for any backing, which of its bytes they became. */
function tracer(origin: Backing, ranges: ByteRange[], carry: Carry): (backing: Backing) => RangeMap {
  const nowhere = new RangeMap()
  const maps = new Map([
    [origin, new RangeMap(ranges.map((range) => ({ ...range, position: range.offset })))],
  ])
  return function trace(backing) {
    const known = maps.get(backing)
    if (known || !isDerived(backing)) return known ?? nowhere
    const found: Move[] = []
    const countBefore = (end: number): number =>
      lastAtOrBefore(found.length, (at) => found[at].offset, end - 1) + 1
    visitDistinct(
      backing.input.tree,
      0,
      backing.input.size,
      (inner, offset, length, at) => {
        for (const { position, ...part } of trace(inner).split({ offset, length }))
          if (position !== null)
            found.push({ offset: at + (part.offset - offset), length: part.length, position })
      },
      (first, length, at) => {
        for (const part of found.slice(countBefore(first), countBefore(first + length)))
          found.push({ ...part, offset: part.offset + (at - first) })
      },
    )
    maps.set(backing, new RangeMap(found.flatMap((part) => carry(backing, part))))
    return trace(backing)
  }
}

/** What is made of lost bytes is lost with them: the patches among them, and a swapped word that they are part of. */
const carryLoss: Carry = (backing, part) => {
  const [start, end] = [part.offset, rangeEnd(part)]
  if (backing instanceof PatchedBacking)
    return [{ ...part, ...between(backing.positionOf(start), backing.positionOf(end)) }]
  const width = backing.transform.operator === 'swap' ? backing.transform.width : 1
  return [{ ...part, ...between(start - (start % width), Math.ceil(end / width) * width) }]
}

const carryKept: Carry = (backing, part) =>
  backing instanceof TransformBacking
    ? [part]
    : Array.from(backing.keptWithin(part), ({ offset, length, position }) => ({
        offset: position,
        length,
        position: part.position + (offset - part.offset),
      }))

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
  // Keys and patches count offsets in their input, so lost bytes keep their room there, and are cut from the result.
  const hole = new PatternBacking(Uint8Array.of(0))
  const padded = Content.concat([present, Content.of(hole, 0, former.size - present.size)])
  let laid = replacePieces(onLatestVersions(content), (node) =>
    node.backing === former ? padded.slice({ offset: node.offset, length: node.size }).tree : node,
  )
  if (present.size < former.size) {
    const holesIn = tracer(hole, [between(0, hole.size)], carryLoss)
    laid = mapPieces(laid, ({ backing, offset, size }) => {
      const parts = holesIn(backing).split({ offset, length: size })
      const left = parts.filter(({ position }) => position === null)
      return Content.concat(left.map((part) => Content.of(backing, part.offset, part.length))).tree
    })
  }
  const gained = withGain ? present.slice({ offset: former.size, length: present.size }) : Content.empty
  return { content: Content.concat([laid, gained]), lost: content.size - laid.size }
}

/**
 * The first offset at which `present` differs from `former` and `content` has replaced or deleted the byte, so that
 * laying it over would drop another program's work. Null if there is none. It is unknown if too much is edited to
 * compare, or if the former bytes are gone.
 */
export async function firstClash(
  content: Content,
  former: FileVersion,
  present: Content,
): Promise<number | 'unknown' | null> {
  const latest = onLatestVersions(content)
  const edited = new RangeMap(usesOf(former, latest))
    .split(between(0, Math.min(former.size, present.size)))
    .filter(({ position }) => position === null)
  if (edited.reduce((sum, { length }) => sum + length, 0) > clashLimit) return 'unknown'
  if (edited.length > 0 && !(await former.isIntact())) return 'unknown'
  const original = Content.of(former)
  for (const range of edited) {
    for (let offset = range.offset; offset < rangeEnd(range); offset += clashStep) {
      const step = { offset, length: Math.min(clashStep, rangeEnd(range) - offset) }
      const [old, now] = await Promise.all(
        [original, present].map((of) => readBytes(of, offset, step.length)),
      )
      if (old.equals(now)) continue
      const trace = tracer(former, [step], carryKept)
      // Whatever lives on within a transform or between patches takes the other program's bytes along.
      mapPieces(latest, (node) => {
        for (const { position, length } of trace(node.backing).split({
          offset: node.offset,
          length: node.size,
        }))
          if (position !== null)
            now.copy(old, position - offset, position - offset, position - offset + length)
        return node
      })
      if (!old.equals(now)) return offset + old.findIndex((byte, index) => byte !== now[index])
    }
  }
  return null
}
