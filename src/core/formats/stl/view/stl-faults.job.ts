import { markedFaultLimit } from '@shared/mesh'
import { implementJob } from '../../../jobs/job'
import { layoutOf, mostTriangles, readTriangles } from '../layout'
import { analyse } from '../mesh/analyse'
import { talliesIn } from '../mesh/problems'
import { faultsJob } from './jobs'

export default implementJob(faultsJob, ({ source }, control) => {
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
