import { FileSink } from '../../../files/file-sink'
import { implementJob } from '../../../jobs/job'
import { frameFileJob } from '../jobs'
import { writeRaster } from '../pixels/encode'
import { cachedPicture } from './cache'

export default implementJob(frameFileJob, async ({ source, frame, fd }, control) => {
  const picture = cachedPicture(source, control)
  const sink = new FileSink(fd)
  await writeRaster(picture.png, (await picture.decode(frame, control)).raster, sink, control)
  sink.flush()
})
