import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { dimensions } from '../header'
import { limits } from '../limits'

/** RGBA, not premultiplied. It has 16 bits a sample only if the file has. */
export interface Raster {
  width: number
  height: number
  samples: Uint8Array | Uint16Array
  /** The palette index of each pixel, where that is known. */
  indexes?: Uint8Array
}

export const isDeep = ({ samples }: Raster): boolean => samples instanceof Uint16Array
export const maxSample = (raster: Raster): number => (isDeep(raster) ? 0xffff : 0xff)

export function expectWithinLimit(size: { width: number; height: number }, deep: boolean): void {
  const most = limits.pictureBytes / (deep ? 8 : 4)
  if (size.width * size.height <= most) return
  const limit = `${formatCount(Math.floor(most / 1e6))} megapixels${deep ? ' at 16 bits' : ''}`
  throw new UserError(`This picture is ${dimensions(size)}, too large to decode: the limit is ${limit}.`)
}

/** Transparent black. */
export function blankRaster(width: number, height: number, deep: boolean): Raster {
  expectWithinLimit({ width, height }, deep)
  return { width, height, samples: new (deep ? Uint16Array : Uint8Array)(width * height * 4) }
}

export function deepened(raster: Raster): Raster {
  if (isDeep(raster)) return raster
  const deep = blankRaster(raster.width, raster.height, true)
  for (let at = 0; at < deep.samples.length; at++) deep.samples[at] = raster.samples[at] * 257
  return deep
}
