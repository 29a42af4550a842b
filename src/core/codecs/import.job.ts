import { FileSink } from '../files/file-sink'
import { implementJob } from '../jobs/job'
import { decodeText } from './decode'
import { importJob } from './import'

export default implementJob(importJob, async (request, control) => {
  const sink = new FileSink(request.fd)
  const decoded = await decodeText(request, sink, control)
  sink.flush()
  return decoded
})
