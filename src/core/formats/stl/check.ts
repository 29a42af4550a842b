import { plural } from '@shared/display'
import type { MeshSummary, PlacedTriangle } from '@shared/mesh'
import { isAutomatic, type Action, type Problem, type Report } from '@shared/structure'
import { float32Text } from '@shared/values/float-text'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { Outline } from './ascii/outline'
import { SyntaxProblems } from './ascii/problems'
import { readAscii } from './ascii/reader'
import type { TextEncoding } from './ascii/text-encoding'
import { ColourSurvey } from './binary/colour'
import { binaryProblems } from './binary/problems'
import { readBinary } from './binary/reader'
import type { BinaryLayout } from './binary/records'
import { slipProblem } from './binary/slip'
import { layoutOf, mostTriangles } from './layout'
import { asciiLocator, binaryLocator, type Locator } from './locate'
import { analyse, type Analysis } from './mesh/analyse'
import { isClosed, vertexDamage, type Locate } from './mesh/damage'
import { meshProblems } from './mesh/problems'
import type { EdgeLimits } from './mesh/topology'
import { stlChange } from './naming'
import type { TriangleBatch } from './batch'

/** One pass over a file: its triangles, and what is known once they have all been taken. */
interface Reading {
  batches: Iterable<TriangleBatch>
  finish(analysis: Analysis): {
    solids: number
    colours: string | null
    problems: Problem[]
    caveats?: Problem[]
    locator: Locator
  }
}

/** Edges are met in nearly the order of the file, so the first faulty triangle is among the first places. */
const keptPlaces = 16_384

const wideText: Problem = {
  severity: 'warning',
  offset: 0,
  length: 2,
  message: 'The text is in UTF-16. Exporting it as ASCII STL gives UTF-8.',
  stopsReaders: true,
}

export function checkStl(source: Content, control: Control, limits?: EdgeLimits): Report {
  const layout = layoutOf(source)
  const exact = layout.encoding === 'binary'
  const reading = exact ? binaryReading(source, layout, control) : asciiReading(source, layout.text, control)
  const most = mostTriangles(source, layout)
  const analysis = analyse(reading.batches, { most, exact, keptPlaces, limits }, control)
  const { solids, colours, problems, caveats = [], locator } = reading.finish(analysis)
  const { triangles } = analysis.measures
  const summary: MeshSummary = {
    encoding: layout.encoding,
    triangles,
    solids,
    ...figuresOf(analysis),
    colours,
  }
  const locate = (index: number): PlacedTriangle => locator.byIndex(index) as PlacedTriangle
  // Out of step, the bytes where a normal should be are those of a vertex, so any fix would destroy data.
  const slip = exact ? slipProblem(source, layout) : null
  const recompute: Action = {
    kind: 'change',
    label: 'Recompute Normals',
    change: stlChange('recomputeNormals'),
  }
  return {
    headline: headlineOf(summary),
    summary,
    problems: slip ? [slip] : withMeshProblems(problems, analysis, locate),
    actions: triangles > 0 && !slip ? [recompute] : [],
    ...(caveats.length > 0 && { caveats }),
  }
}

function withMeshProblems(ofFile: Problem[], analysis: Analysis, locate: Locate): Problem[] {
  const problems = [...ofFile, ...meshProblems(analysis, locate)]
  const damage = vertexDamage(analysis, locate)
  // Over ruined vertices, a fix would wipe out the evidence and make the file look sound.
  if (damage || analysis.measures.faults.nonFiniteTriangles.count > 0)
    for (const problem of problems) if (isAutomatic(problem.fix)) delete problem.fix
  return (damage ? [damage, ...problems] : problems).sort((a, b) => a.offset - b.offset)
}

function binaryReading(source: Content, layout: BinaryLayout, control: Control): Reading {
  const colours = new ColourSurvey(layout.header)
  return {
    batches: colours.watch(readBinary(source, layout, control)),
    finish: (analysis) => ({
      solids: 1,
      colours: colours.convention,
      problems: binaryProblems(source.size, layout, isClosed(analysis)),
      locator: binaryLocator(source, layout.triangles),
    }),
  }
}

function asciiReading(source: Content, text: TextEncoding, control: Control): Reading {
  const outline = new Outline(source, text)
  const syntax = new SyntaxProblems(outline)
  return {
    batches: readAscii(outline, control, syntax),
    finish: () => ({
      solids: outline.solidCount,
      colours: null,
      problems: syntax.finish(),
      caveats: text.unit > 1 ? [wideText] : syntax.caveats,
      locator: asciiLocator(outline),
    }),
  }
}

/** 0.1, not the 0.10000000149 that the float is as a double. */
const tidy = (value: number): number =>
  Number.isFinite(Math.fround(value)) ? Number(float32Text(value)) + 0 : value

function figuresOf({
  measures,
  connections,
}: Analysis): Omit<MeshSummary, 'encoding' | 'triangles' | 'solids' | 'colours'> {
  const { min, max, faults, triangles } = measures
  const hasBounds = min.every(Number.isFinite)
  const edges = connections?.faults
  return {
    bounds: hasBounds ? { min: Array.from(min, tidy), max: Array.from(max, tidy) } : null,
    size: hasBounds ? Array.from(max, (high, axis) => tidy(high - min[axis])) : null,
    area: Number(measures.area.toPrecision(12)),
    volume: Number(Math.abs(measures.signedVolume).toPrecision(12)),
    openEdges: edges?.openEdges.count ?? null,
    watertight: connections && connections.shells > 0 && triangles > 0 && edges?.openEdges.count === 0,
    vertices: connections?.vertices ?? null,
    shells: connections?.shells ?? null,
    nonManifoldEdges: edges?.nonManifoldEdges.count ?? null,
    misorientedEdges: edges?.misorientedEdges.count ?? null,
    degenerateTriangles: faults.degenerateTriangles.count,
    nonFiniteTriangles: faults.nonFiniteTriangles.count,
    wrongNormals: faults.wrongNormals.count,
    missingNormals: faults.missingNormals.count,
    unscaledNormals: faults.unscaledNormals.count,
  }
}

function headlineOf({ triangles, solids, watertight, openEdges }: MeshSummary): string {
  const state = watertight ? 'watertight' : openEdges && plural(openEdges, 'open edge')
  return [plural(triangles, 'triangle'), solids > 1 && plural(solids, 'solid'), state]
    .filter(Boolean)
    .join(', ')
}
