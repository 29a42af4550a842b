import { implementJob } from '../../../jobs/job'
import { playCount } from '../images'
import { describeJob } from '../jobs'
import { cachedPicture } from './cache'

export default implementJob(describeJob, ({ source }, control) => {
  const { header, frames, png } = cachedPicture(source, control)
  return { width: header.width, height: header.height, frames: frames.length, plays: playCount(png) }
})
