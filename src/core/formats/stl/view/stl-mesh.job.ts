import { implementJob } from '../../../jobs/job'
import { colourReader } from '../binary/colour'
import { layoutOf, mostTriangles, readTriangles } from '../layout'
import { progressPart } from '../progress-part'
import { floatsPerTriangle } from '../triangle'
import { meshJob } from './jobs'
import { PieceBuilder } from './piece-builder'
import { Reducer, survey } from './reducer'

export default implementJob(meshJob, ({ source, known, limit }, control) => {
  const layout = layoutOf(source)
  const mayExceed = mostTriangles(source, layout) > limit
  const surveyed = mayExceed ? survey(readTriangles(source, layout, progressPart(control, 0))) : null
  const reducer = surveyed && surveyed.triangles > limit ? new Reducer(surveyed, limit) : null
  const knownKeys = new Set(known)
  const builder = new PieceBuilder((piece) => control.emit(knownKeys.has(piece.key) ? piece.key : piece))
  const colourOf = colourReader(layout)
  let triangles = 0
  for (const batch of readTriangles(source, layout, surveyed ? progressPart(control, 1) : control)) {
    for (let index = 0, at = 3; index < batch.count; index++, triangles++, at += floatsPerTriangle) {
      if (!reducer) builder.add(triangles, batch.bits, at, colourOf(batch.attributes[index]))
      else if (reducer.keeps(batch, at, triangles))
        builder.add(triangles, reducer.bits, 0, colourOf(batch.attributes[index]))
    }
  }
  builder.flush()
  return { triangles, shown: builder.total }
})
