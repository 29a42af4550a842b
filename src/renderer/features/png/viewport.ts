import type { Region, Size } from '@shared/png'
import { clamp } from '@shared/range'

export interface Point {
  x: number
  y: number
}

const margin = 8
const closest = 64
/** An icon is not blown up further than this to fill the view. */
const closestFit = 16

/** Which part of a picture a view shows. View points are CSS pixels from its corner. */
export class Viewport {
  view: Size = { width: 0, height: 0 }
  picture: Size = { width: 1, height: 1 }
  /** Null fits the picture to the view. */
  private zoom: number | null = null
  /** The point of the picture that is wanted in the middle. */
  private focus: Point = { x: 0, y: 0 }

  get fitted(): boolean {
    return this.zoom === null
  }

  /** CSS pixels for each pixel of the picture. */
  get scale(): number {
    return this.zoom ?? this.fitScale
  }

  /** Where the picture's corner lies in the view. A picture that fits is centred, and a larger one leaves no gap. */
  get origin(): Point {
    const along = (view: number, picture: number, focus: number): number => {
      const spare = view - picture * this.scale
      return Math.round(spare >= 0 ? spare / 2 : clamp(view / 2 - focus * this.scale, spare, 0))
    }
    return {
      x: along(this.view.width, this.picture.width, this.focus.x),
      y: along(this.view.height, this.picture.height, this.focus.y),
    }
  }

  /** The whole pixels that are at least partly in view. */
  get visible(): Region {
    const start = this.toPicture({ x: 0, y: 0 })
    const end = this.toPicture({ x: this.view.width, y: this.view.height })
    const [x, y] = [start.x, start.y].map((value) => Math.max(0, Math.floor(value)))
    const width = Math.min(this.picture.width, Math.ceil(end.x)) - x
    return { x, y, width, height: Math.min(this.picture.height, Math.ceil(end.y)) - y }
  }

  toPicture({ x, y }: Point): Point {
    const { origin, scale } = this
    return { x: (x - origin.x) / scale, y: (y - origin.y) / scale }
  }

  toView({ x, y, width, height }: Region): Region {
    const { origin, scale } = this
    return { x: origin.x + x * scale, y: origin.y + y * scale, width: width * scale, height: height * scale }
  }

  pixelAt(point: Point): Point | null {
    const { x, y } = this.toPicture(point)
    const inside = x >= 0 && y >= 0 && x < this.picture.width && y < this.picture.height
    return inside ? { x: Math.floor(x), y: Math.floor(y) } : null
  }

  resize({ width, height }: Size): void {
    this.view = { width, height }
  }

  fit(): void {
    this.zoom = null
  }

  /** Keeps what lies under `anchor` in its place. */
  zoomTo(scale: number, anchor = this.middle): void {
    const { x, y } = this.toPicture(anchor)
    const zoom = (this.zoom = clamp(scale, Math.min(1, this.fitScale), closest))
    this.focus = { x: x + (this.middle.x - anchor.x) / zoom, y: y + (this.middle.y - anchor.y) / zoom }
  }

  /** To the next power of two. */
  zoomStep(direction: 1 | -1, anchor?: Point): void {
    const level = Math.log2(this.scale)
    this.zoomTo(2 ** (direction > 0 ? Math.floor(level) + 1 : Math.ceil(level) - 1), anchor)
  }

  panBy(x: number, y: number): void {
    this.focus = this.toPicture({ x: this.middle.x - x, y: this.middle.y - y })
  }

  /** Pans as little as brings a pixel into view. */
  reveal(pixel: Point): void {
    const { x, y, width } = this.toView({ ...pixel, width: 1, height: 1 })
    this.panBy(clamp(x, 0, this.view.width - width) - x, clamp(y, 0, this.view.height - width) - y)
  }

  private get middle(): Point {
    return { x: this.view.width / 2, y: this.view.height / 2 }
  }

  private get fitScale(): number {
    const room = (side: keyof Size): number => Math.max(1, this.view[side] - 2 * margin) / this.picture[side]
    const scale = Math.min(room('width'), room('height'), closestFit)
    return scale > 1 ? Math.floor(scale) : scale
  }
}
