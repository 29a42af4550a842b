import { UserError } from '@shared/errors'
import { stage, type Control } from '../../../jobs/job'
import { describeHeader, isDecodable, type Header } from '../header'
import { animationFrames, blendOver, defaultImage, disposeToPrevious, type Frame } from '../images'
import type { PngFile } from '../png-file'
import { disposalOf, drawFrame } from './compose'
import { decodeImage, type Decoded } from './decode'
import { blankRaster, expectWithinLimit } from './raster'

/** A PNG's pixels: its default image, and the frames of its animation as a viewer composes them. */
export class Picture {
  readonly header: Header
  readonly frames: Frame[]
  private still: Decoded | null = null
  private composed: (Decoded & { index: number; dispose: () => void }) | null = null

  /** Throws a UserError if nothing can be decoded. */
  constructor(readonly png: PngFile) {
    const { header } = png
    if (!header) throw new UserError('There is no complete IHDR to say how large the picture is.')
    if (!isDecodable(header))
      throw new UserError(`IHDR describes no possible picture: ${describeHeader(header)}.`)
    expectWithinLimit(header, header.bitDepth === 16)
    if (png.layout.countOf('IDAT') === 0) throw new UserError('The file holds no image data.')
    this.header = header
    this.frames = animationFrames(png)
  }

  /** A frame, or with null the default image. The raster is valid until the next call. */
  async decode(index: number | null, control: Control): Promise<Decoded> {
    if (index === null)
      return (this.still ??= await decodeImage(this.png, this.header, defaultImage(this.png), control))
    if (!this.frames[index]) throw new UserError(`There is no frame ${index + 1}.`)
    const reached = this.composed && this.composed.index <= index ? this.composed.index : -1
    let start = index
    while (start > reached + 1 && !this.hidesEarlierFrames(start)) start--
    if (reached < 0 || start > reached + 1) this.composed = null
    let decoded: Decoded | null = this.composed
    for (let next = Math.max(start, reached + 1); next <= index; next++)
      decoded = await this.compose(next, stage(control, next - start, index + 1 - start))
    return decoded as Decoded
  }

  /** Whether composing can start at this frame. */
  private hidesEarlierFrames(index: number): boolean {
    const { x, y, width, height, blend, dispose } = this.frames[index]
    const covers = x === 0 && y === 0 && width === this.header.width && height === this.header.height
    return covers && blend !== blendOver && dispose !== disposeToPrevious
  }

  private async compose(index: number, control: Control): Promise<Decoded> {
    const frame = this.frames[index]
    const { width, height, bitDepth } = this.header
    // The default image has the size that IHDR gives, whatever its fcTL says.
    const placed = frame.data.type === 'IDAT' ? { ...frame, x: 0, y: 0, width, height } : frame
    const header = { ...this.header, width: placed.width, height: placed.height }
    const possible = isDecodable(header) && placed.width <= width && placed.height <= height
    // Decoding comes first: it can be cancelled, and must then leave the canvas as it was.
    const decoded = possible ? await decodeImage(this.png, header, frame.data, control) : null
    const raster = this.composed?.raster ?? blankRaster(width, height, bitDepth === 16)
    this.composed?.dispose()
    const dispose = disposalOf(raster, placed)
    if (decoded) drawFrame(raster, placed, decoded.raster)
    const shortfall = decoded ? decoded.shortfall : 'This frame does not fit the canvas, and is left out.'
    this.composed = { raster, shortfall, index, dispose }
    return this.composed
  }
}
