import { MemorySink } from '../bytes/sink'
import { implementJob } from '../jobs/job'
import { prepareEncoding } from './encode'
import { exportTextJob } from './export'

class TooLong extends Error {}

export default implementJob(exportTextJob, async (request, control) => {
  const encoding = await prepareEncoding(request)
  if (((await encoding.size()) ?? 0) > request.limit) return null
  const sink = new MemorySink()
  let size = 0
  const write = (bytes: Uint8Array): void => {
    if ((size += bytes.length) > request.limit) throw new TooLong()
    sink.write(bytes)
  }
  try {
    await encoding.run({ write }, control)
    return sink.bytes().toString()
  } catch (error) {
    if (error instanceof TooLong) return null
    throw error
  }
})
