import { implementJob } from '../../../jobs/job'
import { delayMs, frameRange } from '../images'
import { renderJob } from '../jobs'
import { cachedPicture } from './cache'
import { reduce } from './reduce'

export default implementJob(renderJob, async ({ source, frame: index, region, mostPixels }, control) => {
  const picture = cachedPicture(source, control)
  const { raster, shortfall } = await picture.decode(index, control)
  const frame = index === null ? null : picture.frames[index]
  return {
    ...reduce(raster, region, mostPixels),
    shortfall,
    frame: frame && {
      delayMs: delayMs(frame.delayNumerator, frame.delayDenominator),
      chunks: frameRange(picture.png, frame),
    },
  }
})
