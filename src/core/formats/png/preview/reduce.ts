import type { Region, Rendering, Size } from '@shared/png'
import { clamp } from '@shared/range'
import { maxSample, type Raster } from '../pixels/raster'

/** Canvases refuse much longer sides. */
const longestSide = 8192
/** A block is averaged from at most this many samples each way. */
const tapLimit = 6

const reducedSize = ({ width, height }: Size, step: number): Size => ({
  width: Math.ceil(width / step),
  height: Math.ceil(height / step),
})

function stepFor(region: Region, mostPixels: number): number {
  const { width, height } = region
  const byArea = Math.sqrt((width * height) / Math.max(1, mostPixels))
  return Math.ceil(Math.max(1, byArea, Math.max(width, height) / longestSide))
}

/** Averages blocks of a region, weighting by alpha so that hidden colours do not bleed. */
export function reduce(
  raster: Raster,
  wanted: Region,
  mostPixels: number,
): Omit<Rendering, 'shortfall' | 'frame'> {
  const x = clamp(wanted.x, 0, raster.width - 1)
  const y = clamp(wanted.y, 0, raster.height - 1)
  const region = {
    x,
    y,
    width: clamp(wanted.width, 1, raster.width - x),
    height: clamp(wanted.height, 1, raster.height - y),
  }
  const step = stepFor(region, mostPixels)
  const { width, height } = reducedSize(region, step)
  const pixels = new Uint8ClampedArray(width * height * 4)
  const { samples } = raster
  const scale = 255 / maxSample(raster)
  const stride = Math.ceil(step / tapLimit)

  for (let row = 0, to = 0; row < height; row++) {
    const top = y + row * step
    if (step === 1 && scale === 1) {
      const from = (top * raster.width + x) * 4
      pixels.set(samples.subarray(from, from + width * 4), row * width * 4)
      continue
    }
    const bottom = Math.min(top + step, y + region.height)
    for (let column = 0; column < width; column++, to += 4) {
      const left = x + column * step
      const right = Math.min(left + step, x + region.width)
      let red = 0,
        green = 0,
        blue = 0,
        alpha = 0,
        taps = 0
      for (let line = top; line < bottom; line += stride) {
        const end = (line * raster.width + right) * 4
        for (let from = (line * raster.width + left) * 4; from < end; from += stride * 4, taps++) {
          const weight = samples[from + 3]
          red += samples[from] * weight
          green += samples[from + 1] * weight
          blue += samples[from + 2] * weight
          alpha += weight
        }
      }
      const share = scale / (alpha || 1)
      pixels[to] = red * share
      pixels[to + 1] = green * share
      pixels[to + 2] = blue * share
      pixels[to + 3] = (alpha * scale) / taps
    }
  }
  return { pixels, width, height, region, step }
}
