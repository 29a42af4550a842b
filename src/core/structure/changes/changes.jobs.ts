import { FileSink } from '../../files/file-sink'
import { implementJob } from '../../jobs/job'
import { findOperation } from '../registry'
import { changeJob, streamJob, writePatches } from './changes'

const change = implementJob(changeJob, async ({ source, operation, fd }, control) =>
  writePatches(source, await findOperation('changes', operation)(source, operation.args, control), fd),
)

const stream = implementJob(streamJob, async ({ source, operation, fd }, control) => {
  const sink = new FileSink(fd)
  await findOperation('streams', operation)(source, operation.args, sink, control)
  sink.flush()
})

export default [change, stream]
