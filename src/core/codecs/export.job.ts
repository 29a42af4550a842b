import { FileSink } from '../files/file-sink'
import { implementJob } from '../jobs/job'
import { prepareEncoding } from './encode'
import { exportJob } from './export'

export default implementJob(exportJob, async (request, control) => {
  const encoding = await prepareEncoding(request)
  const sink = new FileSink(request.fd)
  await encoding.run(sink, control)
  sink.flush()
  return encoding.notes
})
