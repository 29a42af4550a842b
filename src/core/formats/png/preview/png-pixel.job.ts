import type { PixelValue } from '@shared/png'
import { implementJob } from '../../../jobs/job'
import { cssColor } from '../chunks/critical'
import { hasAlpha, isGrey } from '../header'
import { pixelJob } from '../jobs'
import { maxSample } from '../pixels/raster'
import { cachedPicture } from './cache'

export default implementJob(pixelJob, async ({ source, frame, x, y }, control) => {
  const picture = cachedPicture(source, control)
  const { header } = picture
  const { raster } = await picture.decode(frame, control)
  if (x >= raster.width || y >= raster.height) return null
  const at = y * raster.width + x
  const max = maxSample(raster)
  const rgba = [...raster.samples.subarray(at * 4, at * 4 + 4)]
  const samples: PixelValue['samples'] = []
  if (raster.indexes) samples.push({ name: 'index', value: raster.indexes[at] })
  if (isGrey(header))
    samples.push({ name: 'Y', value: Math.round((rgba[0] * (2 ** header.bitDepth - 1)) / max) })
  else samples.push(...['R', 'G', 'B'].map((name, channel) => ({ name, value: rgba[channel] })))
  if (hasAlpha(header) || rgba[3] < max) samples.push({ name: 'A', value: rgba[3] })
  return { samples, color: cssColor(rgba.map((sample) => Math.round((sample * 255) / max))) }
})
