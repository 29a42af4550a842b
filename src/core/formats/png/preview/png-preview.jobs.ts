import type { PixelValue } from '@shared/png'
import { lastAtOrBefore } from '@shared/range'
import { FileSink } from '../../../files/file-sink'
import { implementJob } from '../../../jobs/job'
import { cssColor } from '../chunks/values'
import { hasAlpha, isGrey } from '../header'
import { delayMs, frameRange, playCount } from '../images'
import { describeJob, frameAtJob, frameFileJob, pixelJob, renderJob } from '../jobs'
import { writeRaster } from '../pixels/encode'
import { maxSample } from '../pixels/raster'
import { cachedPicture } from './cache'
import { reduce } from './reduce'

const describe = implementJob(describeJob, ({ source }, control) => {
  const { header, frames, png } = cachedPicture(source, control)
  return { width: header.width, height: header.height, frames: frames.length, plays: playCount(png) }
})

const render = implementJob(renderJob, async ({ source, frame: index, region, mostPixels }, control) => {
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

const pixel = implementJob(pixelJob, async ({ source, frame, x, y }, control) => {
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

const frameAt = implementJob(frameAtJob, ({ source, offset }, control) => {
  const { frames, png } = cachedPicture(source, control)
  const type = png.layout.chunkAt(png.layout.indexAt(offset))?.type
  const index = lastAtOrBefore(frames.length, (at) => frames[at].control.offset, offset)
  if (type === 'IDAT') return { frame: frames[index]?.data.type === 'IDAT' ? index : null }
  return (type === 'fcTL' || type === 'fdAT') && index >= 0 ? { frame: index } : null
})

const frameFile = implementJob(frameFileJob, async ({ source, frame, fd }, control) => {
  const picture = cachedPicture(source, control, 'export')
  const sink = new FileSink(fd)
  await writeRaster(picture.png, (await picture.decode(frame, control)).raster, sink, control)
  sink.flush()
})

export default [describe, render, pixel, frameAt, frameFile]
