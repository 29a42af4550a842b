import { lastAtOrBefore } from '@shared/range'
import { implementJob } from '../../../jobs/job'
import { frameAtJob } from '../jobs'
import { cachedPicture } from './cache'

export default implementJob(frameAtJob, ({ source, offset }, control) => {
  const { frames, png } = cachedPicture(source, control)
  const type = png.layout.chunkAt(png.layout.indexAt(offset))?.type
  const index = lastAtOrBefore(frames.length, (at) => frames[at].control.offset, offset)
  if (type === 'IDAT') return { frame: frames[index]?.data.type === 'IDAT' ? index : null }
  return (type === 'fcTL' || type === 'fdAT') && index >= 0 ? { frame: index } : null
})
