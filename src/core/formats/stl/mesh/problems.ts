import { formatCount, plural } from '@shared/display'
import { faultNouns, type Fault } from '@shared/mesh'
import type { Fix, Problem, Severity } from '@shared/structure'
import { stlChange } from '../naming'
import type { Analysis } from './analyse'
import { groundsForNormals, placeName, type Locate } from './damage'
import type { Tally } from './tally'
import { edgeLimits } from './topology'

const explanations: Record<Fault, [Severity, string]> = {
  openEdges: ['warning', 'the surface has a hole or a gap, so it is not watertight'],
  nonManifoldEdges: ['warning', 'more than two triangles meet there'],
  misorientedEdges: ['warning', 'the triangles on either side face opposite ways'],
  nonFiniteTriangles: ['error', 'a coordinate is infinite or not a number'],
  degenerateTriangles: ['warning', 'the vertices span no area'],
  wrongNormals: ['warning', 'not the direction that the order of the vertices gives'],
  missingNormals: ['info', 'absent, zero or not a number'],
  unscaledNormals: ['info', 'the direction is right, but the length is not 1'],
}

export const talliesIn = ({ measures, connections }: Analysis): [Fault, Tally][] =>
  (Object.entries({ ...connections?.faults, ...measures.faults }) as [Fault, Tally][]).filter(
    ([, { count }]) => count > 0,
  )

/** One problem for each kind of fault, which leads to the first triangle that has it. */
export function meshProblems(analysis: Analysis, locate: Locate): Problem[] {
  const fix: Fix = {
    label: 'Recompute the normals',
    ...groundsForNormals(analysis),
    change: stlChange('mendNormals'),
  }
  const problems = talliesIn(analysis).map(([fault, { count, triangles }]): Problem => {
    const [severity, explanation] = explanations[fault]
    const first = locate(Math.min(...triangles))
    const { offset, length } = first
    const message = `${plural(count, ...faultNouns[fault])}, ${count > 1 ? 'first ' : ''}in ${placeName(first)}: ${explanation}.`
    return { severity, message, offset, length, ...(fault.endsWith('Normals') && { fix }) }
  })
  const general = generalFinding(analysis)
  if (!general) return problems
  const { offset, length } = analysis.measures.triangles > 0 ? locate(0) : { offset: 0, length: 0 }
  return [...problems, { severity: general[0], message: general[1], offset, length }]
}

function generalFinding({ measures, connections }: Analysis): [Severity, string] | null {
  if (measures.triangles === 0) return ['info', 'The file holds no triangles.']
  if (!connections) {
    const limit = `${formatCount(edgeLimits.triangles)} triangles or ${formatCount(edgeLimits.vertices)} vertices`
    return ['info', `Edges and shells were not checked: the mesh has more than ${limit}.`]
  }
  const isSound = Object.values(connections.faults).every(({ count }) => count === 0)
  // Rounding gives a flat, two-sided sheet a volume of either sign.
  if (isSound && measures.signedVolume < -1e-9 * measures.area ** 1.5)
    return ['warning', 'The mesh is inside out: its triangles face inwards.']
  return null
}
