import { chunksSync } from '../bytes/byte-source'
import { implementJob } from '../jobs/job'
import { copyJob } from './copy'
import { FileSink } from './file-sink'

export default implementJob(copyJob, ({ source, fd }, control) => {
  const sink = new FileSink(fd)
  for (const { bytes, offset } of chunksSync(source)) {
    control.progress(offset, source.size)
    sink.write(bytes)
  }
  sink.flush()
})
