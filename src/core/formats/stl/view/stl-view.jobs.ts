import { markedFaultLimit } from '@shared/mesh'
import { implementJob, stage } from '../../../jobs/job'
import { colourReader } from '../binary/colour'
import { outlineOf } from '../fields'
import { layoutOf, mostTriangles, readTriangles } from '../layout'
import { asciiLocator, binaryLocator } from '../locate'
import { analyse } from '../mesh/analyse'
import { talliesIn } from '../mesh/problems'
import { floatsPerTriangle } from '../triangle'
import { faultsJob, meshJob, triangleJob } from './jobs'
import { PieceBuilder } from './piece-builder'
import { Reducer, survey } from './reducer'

const mesh = implementJob(meshJob, ({ source, known, limit }, control) => {
  const layout = layoutOf(source)
  const mayExceed = mostTriangles(source, layout) > limit
  const surveyed = mayExceed ? survey(readTriangles(source, layout, stage(control, 0, 2))) : null
  const reducer = surveyed && surveyed.triangles > limit ? new Reducer(surveyed, limit) : null
  const knownKeys = new Set(known)
  const builder = new PieceBuilder((piece) => control.emit(knownKeys.has(piece.key) ? piece.key : piece))
  const colourOf = colourReader(layout)
  let triangles = 0
  for (const batch of readTriangles(source, layout, surveyed ? stage(control, 1, 2) : control)) {
    for (let index = 0, at = 3; index < batch.count; index++, triangles++, at += floatsPerTriangle) {
      if (!reducer) builder.add(triangles, batch.bits, at, colourOf(batch.attributes[index]))
      else if (reducer.keeps(batch, at, triangles))
        builder.add(triangles, reducer.bits, 0, colourOf(batch.attributes[index]))
    }
  }
  builder.flush()
  return { triangles, shown: builder.total }
})

const faults = implementJob(faultsJob, ({ source }, control) => {
  const layout = layoutOf(source)
  const options = {
    most: mostTriangles(source, layout),
    exact: layout.encoding === 'binary',
    keptPlaces: markedFaultLimit,
  }
  const analysis = analyse(readTriangles(source, layout, control), options, control)
  return Object.fromEntries(
    talliesIn(analysis).map(([fault, { triangles, segments }]) => [
      fault,
      {
        triangles: Float64Array.from(new Set(triangles)).sort(),
        ...(segments.length > 0 && { segments: Float32Array.from(segments) }),
      },
    ]),
  )
})

const triangle = implementJob(triangleJob, ({ source, by, value }, control) => {
  const layout = layoutOf(source)
  const locator =
    layout.encoding === 'binary'
      ? binaryLocator(source, layout.triangles)
      : asciiLocator(outlineOf(source, layout.text, control))
  return locator[by](value)
})

export default [mesh, faults, triangle]
