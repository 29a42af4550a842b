import { faultsJob, meshJob, triangleJob } from '@core/formats/stl/view/jobs'
import { onCachedTree } from '@core/structure/tree/tree'
import { runJob } from '@core/jobs/run-job'
import { findFaults, findTriangle, loadMesh } from '@shared/bridge/stl'
import { viewTriangleLimit } from '@shared/mesh'
import { handle } from '../app/bridge/handle'

handle(loadMesh, ({ id, known }, { tab, emit, signal, onProgress }) =>
  runJob(
    meshJob,
    { source: tab(id).content, known, limit: viewTriangleLimit },
    { signal, onProgress, onItem: emit },
  ),
)

handle(findFaults, ({ id }, context) => runJob(faultsJob, { source: context.tab(id).content }, context))

handle(findTriangle, ({ id, ...query }, context) => {
  const source = context.tab(id).content
  // The tree's worker already holds the outline of an ASCII file.
  return runJob(triangleJob, { source, ...query }, onCachedTree({ source }, { signal: context.signal }))
})
