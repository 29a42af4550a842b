import { formatCount, plural } from '@shared/display'
import type { PlacedTriangle } from '@shared/mesh'
import type { Grounds, Problem } from '@shared/structure'
import type { Patch } from '../../../bytes/patches'
import { patchFix } from '../../../structure/findings'
import type { Analysis } from './analyse'
import type { Tally } from './tally'

// STL has no checksum, but says much twice: a vertex recurs in every triangle around it, and a normal follows from
// three vertices. Where the two disagree, this decides which broke.

export type Locate = (index: number) => PlacedTriangle

/** No model is this large in any unit, but most random bytes are. */
const wildCoordinate = 1e15
/** Round numbers that are read out of step fall below this. */
const smallestNormalFloat = 2 ** -126
const shortestBlankRun = 4
const mostRestored = 16
const mostOpenForSpikes = 256

export const placeName = ({ index, line }: PlacedTriangle): string =>
  `triangle ${index}${line ? ` (line ${formatCount(line)})` : ''}`

function errorAt(triangle: PlacedTriangle, describe: (place: string) => string): Problem {
  const { offset, length } = triangle
  return { severity: 'error', offset, length, message: describe(placeName(triangle)) }
}

export const isClosed = ({ measures, connections }: Analysis): boolean =>
  measures.triangles > 0 &&
  connections !== null &&
  connections.shells > 0 &&
  connections.faults.openEdges.count === 0

/** A fault of most triangles is the writer's way, and no sign of damage. */
const isHabit = ({ count }: Tally, { measures }: Analysis): boolean => 2 * count >= measures.triangles

/** The triangles of a tally that have a vertex which their neighbours lack, which leaves two edges open. */
function withLoneVertex({ triangles }: Tally, open: Tally): number[] {
  const [once, twice] = [new Set<number>(), new Set<number>()]
  for (const triangle of open.triangles) (once.has(triangle) ? twice : once).add(triangle)
  return triangles.filter((triangle) => twice.has(triangle))
}

/** The patch that makes one vertex another, if they differ in a single byte. */
function oneBytePatch(from: number[], to: number[], offset: number): Patch | null {
  const [axis, other] = [0, 1, 2].filter((at) => from[at] !== to[at])
  if (axis === undefined || other !== undefined) return null
  const [old, bytes] = [from, to].map((point) => new Uint8Array(Float32Array.of(point[axis]).buffer))
  // The edge check makes -0 into 0.
  if (to[axis] === 0 && old[3] === 0x80) bytes[3] = 0x80
  const [at, second] = [0, 1, 2, 3].filter((index) => old[index] !== bytes[index])
  return second === undefined
    ? { offset: offset + 4 * axis + at, length: 1, bytes: bytes.slice(at, at + 1) }
    : null
}

interface StrayVertex {
  triangle: PlacedTriangle
  /** Whether it is further from its place than rounding explains. */
  isFar: boolean
  patch: Patch | null
}

const isSame = (a: number[], b: number[]): boolean => a.every((value, axis) => value === b[axis])
const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((value, axis) => value - b[axis]))

/** A triangle's vertex that belongs at another point: the only other one that open edges join to its two fellows. */
function strayVertex(triangle: PlacedTriangle, joinedTo: (point: number[]) => number[][]): StrayVertex[] {
  const corners = [0, 3, 6].map((at) => triangle.vertices.slice(at, at + 3))
  return corners.flatMap((corner, which) => {
    const [one, other] = [1, 2].map((step) => corners[(which + step) % 3])
    const common = joinedTo(one).filter((point) => joinedTo(other).some((same) => isSame(same, point)))
    const places = common.filter((point) => !isSame(point, corner))
    if (common.length !== 2 || places.length !== 1) return []
    const isFar = distance(corner, places[0]) > 0.01 * distance(one, other)
    const patch = triangle.line ? null : oneBytePatch(corner, places[0], triangle.offset + 12 + 12 * which)
    return [{ triangle, isFar, patch }]
  })
}

/** A few vertices that differ from their copies, and so account for every open edge. */
function changedVertices({ measures, connections }: Analysis, locate: Locate): Problem | null {
  const open = connections?.faults.openEdges
  if (!open || open.count === 0 || open.count % 4 !== 0 || open.count > 4 * mostRestored) return null
  const ends = Array.from({ length: 2 * open.count }, (_, end) => open.segments.slice(3 * end, 3 * end + 3))
  const joinedTo = (point: number[]): number[][] => ends.filter((_, end) => isSame(ends[end ^ 1], point))
  // The ear of an open surface has a lone vertex too, but then there is hardly a surface around it.
  if (measures.triangles < open.count) return null
  const strays = [...new Set(withLoneVertex(open, open))]
    .sort((a, b) => a - b)
    .flatMap((index) => strayVertex(locate(index), joinedTo))
  if (4 * strays.length !== open.count) return null
  const patches = strays.flatMap(({ patch }) => patch ?? [])
  const isMendable = patches.length === strays.length
  // Rounding leaves cracks too, but only fine ones.
  const isDamage = strays.some(
    ({ triangle, isFar }) => isFar || measures.faults.wrongNormals.triangles.includes(triangle.index),
  )
  if (!isDamage && !isMendable) return null
  const others =
    strays.length > 1
      ? ` The same goes for ${plural(strays.length - 1, 'more vertex', 'more vertices')}.`
      : ''
  const problem = errorAt(
    strays[0].triangle,
    (place) =>
      `A vertex of ${place} differs ${isMendable ? 'in one byte ' : ''}from the same vertex of its neighbours.${others}`,
  )
  if (!isMendable) return problem
  const note = 'The neighbouring triangles hold the right value, and with it the surface is closed.'
  const fix = patchFix(strays.length > 1 ? 'Restore the vertices' : 'Restore the vertex', patches, {
    kind: 'proved',
    note,
  })
  return { ...problem, severity: isDamage ? 'error' : 'warning', offset: patches[0].offset, length: 1, fix }
}

function blankRun({ measures, connections }: Analysis, locate: Locate): Problem | null {
  if (connections?.faults.openEdges.count === 0 && connections.shells > 0) return null
  const { triangles } = measures.faults.degenerateTriangles
  const isBlank = (index: number): boolean => locate(index).vertices.every((value) => value === 0)
  const start = triangles.find((index, at) => {
    const last = Math.min(index + shortestBlankRun, measures.triangles) - 1
    return measures.triangles > 1 && triangles[at + last - index] === last && isBlank(index) && isBlank(last)
  })
  if (start === undefined) return null
  return errorAt(
    locate(start),
    (place) =>
      `From ${place} on, a stretch holds only zeros, and the surface has a hole: those triangles are lost.`,
  )
}

/** Whether one vertex is far beyond the others. So thin a triangle has no normal to check. */
function isSpike({ vertices }: PlacedTriangle): boolean {
  const [, middle, far] = [0, 3, 6]
    .map((at) => Math.hypot(...vertices.slice(at, at + 3)))
    .sort((a, b) => a - b)
  return middle > 0 && far > 1e4 * middle
}

function ruinedVertices(analysis: Analysis, locate: Locate): Problem | null {
  const { faults, min, max, triangles } = analysis.measures
  const open = analysis.connections?.faults.openEdges
  const normals = [faults.wrongNormals, faults.missingNormals, faults.unscaledNormals]
  if (open?.count === 0) return null
  const misfits = open
    ? normals.flatMap((tally) => (isHabit(tally, analysis) ? [] : withLoneVertex(tally, open)))
    : []
  const lone = open && open.count <= mostOpenForSpikes ? withLoneVertex(open, open) : []
  const suspects = [...new Set([...misfits, ...lone.filter((index) => isSpike(locate(index)))])]
  // A ruined triangle opens its own three edges, and three of its neighbours'.
  const isOtherwiseClosed =
    open && suspects.length > 0 && open.count <= Math.min(6 * (suspects.length + 1), triangles / 2)
  const isWild =
    [...min, ...max].some((value) => Math.abs(value) > wildCoordinate && Number.isFinite(value)) ||
    open?.segments.some((value) => value !== 0 && Math.abs(value) < smallestNormalFloat)
  const first =
    suspects[0] ?? [...normals, ...(open ? [open] : [])].find(({ count }) => count > 0)?.triangles[0]
  if (first === undefined || !(isOtherwiseClosed || isWild)) return null
  const sign = isOtherwiseClosed
    ? 'they suit neither the normal nor the neighbouring triangles'
    : 'some are absurdly large or small'
  return errorAt(locate(first), (place) => `Vertices are damaged, from about ${place}: ${sign}.`)
}

/** Signs that vertices were overwritten. New normals or a new count would then only hide that. */
export const vertexDamage = (analysis: Analysis, locate: Locate): Problem | null =>
  changedVertices(analysis, locate) ?? blankRun(analysis, locate) ?? ruinedVertices(analysis, locate)

/** How far the vertices can be trusted to overrule the stored normals. */
export function groundsForNormals(analysis: Analysis): Grounds {
  const { measures, connections } = analysis
  const wrong = measures.faults.wrongNormals
  const guess = (note: string): Grounds => ({ kind: 'guess', note })
  if (wrong.count === 0)
    return { kind: 'proved', note: 'No stored normal disagrees with the vertices, which give the rest.' }
  const { openEdges, misorientedEdges } = connections?.faults ?? {}
  const isInsideOut = isClosed(analysis) && measures.signedVolume < -1e-9 * measures.area ** 1.5
  const isFlipped = misorientedEdges?.triangles.some(
    (index, at) => at < 256 && wrong.triangles.includes(index),
  )
  if (isFlipped || (isInsideOut && isHabit(wrong, analysis)))
    return guess('Triangles face the wrong way, so the order of their vertices may be what is wrong.')
  if (isClosed(analysis))
    return {
      kind: 'proved',
      note: 'The surface is closed, so each vertex is confirmed by the triangles that share it.',
    }
  if (isHabit(wrong, analysis))
    return {
      kind: 'salvage',
      note: 'Most are wrong, so the writer did not derive them from the vertices. The stored directions are lost.',
    }
  const isKnown = openEdges && [openEdges, wrong].every(({ count, triangles }) => count === triangles.length)
  return isKnown && withLoneVertex(wrong, openEdges).length === 0
    ? {
        kind: 'proved',
        note: 'The vertices of those triangles are confirmed by the triangles that share them.',
      }
    : guess(
        'Not every vertex of those triangles is confirmed by a neighbour, so a vertex may be what changed.',
      )
}
