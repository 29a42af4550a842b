import { implementJob } from '../jobs/job'
import { prepareEncoding } from './encode'
import { exportPreviewJob } from './export'
import { sampleOutput } from './sampling'

const blockSize = 64 * 1024

export default implementJob(exportPreviewJob, async (request, control) => {
  const { run, size, notes } = await prepareEncoding(request, blockSize)
  return { ...(await sampleOutput(run, control, await size())), notes }
})
