import { formatCount, plural } from '@shared/display'
import type { Control } from '../../../jobs/job'
import { indexed, inflatedSize, type Header } from '../header'
import type { ImageData } from '../images'
import type { PngFile } from '../png-file'
import { Compressed } from '../stream/compressed'
import { inflateOverlapped } from '../../../bytes/inflate'
import { Scanlines, type RowPlace } from '../stream/scanlines'
import { blankRaster, maxSample, type Raster } from './raster'
import { rowPainter } from './row-painter'

export interface Decoded {
  raster: Raster
  /** Says how much is missing, if anything is. */
  shortfall: string | null
}

/** The spacing of the pixels that are known once each Adam7 pass is done, from before the first. */
const adam7Grids = [
  [8, 8],
  [8, 8],
  [4, 8],
  [4, 4],
  [2, 4],
  [2, 2],
  [1, 2],
  [1, 1],
]

/** Spreads the pixels of the passes that did arrive over those that did not. */
function fillInterlaced({ width, height, samples }: Raster, stop: RowPlace): void {
  for (let y = 0; y < height; y++) {
    const [across, down] = adam7Grids[y < stop.y ? stop.pass.number : stop.pass.number - 1]
    for (let x = 0; x < width; x++) {
      const from = ((y - (y % down)) * width + x - (x % across)) * 4
      for (let channel = 0; channel < 4; channel++)
        samples[(y * width + x) * 4 + channel] = samples[from + channel]
    }
  }
}

function undoAppleFormat(raster: Raster): void {
  const { samples } = raster
  const max = maxSample(raster)
  for (let at = 0; at < samples.length; at += 4) {
    const scale = max / (samples[at + 3] || max)
    const blue = samples[at]
    samples[at] = Math.min(max, Math.round(samples[at + 2] * scale))
    samples[at + 1] = Math.min(max, Math.round(samples[at + 1] * scale))
    samples[at + 2] = Math.min(max, Math.round(blue * scale))
  }
}

/** Decodes as much of one image as there is, whatever its checksums say. The rest stays transparent. */
export async function decodeImage(
  png: PngFile,
  header: Header,
  data: ImageData,
  control: Control,
): Promise<Decoded> {
  const raster = blankRaster(header.width, header.height, header.bitDepth === 16)
  if (header.colorType === indexed) raster.indexes = new Uint8Array(header.width * header.height)
  const rows = new Scanlines(header, rowPainter(png, header, raster))
  const limit = inflatedSize(header)
  let done = 0
  await inflateOverlapped(Compressed.ofImage(png, data), {
    limit,
    control,
    onData(bytes) {
      rows.write(bytes)
      control.progress((done += bytes.length), limit)
    },
  })
  if (png.isApple && header.colorType !== indexed) undoAppleFormat(raster)
  const stop = rows.next
  if (!stop) return { raster, shortfall: null }
  delete raster.indexes
  if (stop.pass.number === 0)
    return {
      raster,
      shortfall: `The data holds only ${formatCount(rows.rows)} of ${plural(header.height, 'row')}.`,
    }
  fillInterlaced(raster, stop)
  return { raster, shortfall: `The data ends in pass ${stop.pass.number} of 7.` }
}
