import { FileSink } from '../../files/file-sink'
import { implementJob } from '../../jobs/job'
import { findOperation } from '../registry'
import { streamJob } from './changes'

export default implementJob(streamJob, async ({ source, operation, fd }, control) => {
  const sink = new FileSink(fd)
  await findOperation('streams', operation)(source, operation.args, sink, control)
  sink.flush()
})
