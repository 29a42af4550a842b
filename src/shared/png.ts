import type { ByteRange } from './range'

export interface Size {
  width: number
  height: number
}

export interface Region extends Size {
  x: number
  y: number
}

/** The index of an animation's frame, or null for the default image. */
export type FrameIndex = number | null

export interface PictureInfo extends Size {
  /** 0 for a still image. */
  frames: number
  /** 0 is for ever. */
  plays: number
}

/** A region of a picture, with each `step` × `step` block of it as one 8-bit RGBA pixel. */
export interface Rendering extends Size {
  pixels: Uint8ClampedArray<ArrayBuffer>
  region: Region
  step: number
  shortfall: string | null
  /** Set for a frame of an animation. */
  frame: { delayMs: number; chunks: ByteRange } | null
}

export interface PixelValue {
  /** As the file stores them, or as composed for a frame. */
  samples: { name: string; value: number }[]
  /** As CSS, #RRGGBBAA. */
  color: string
}

/** A file or tab that is waiting to be joined into an animation. */
export interface JoinCandidate {
  token: number
  name: string
  /** Null if it cannot be used, and `fault` then says why. */
  picture: PictureInfo | null
  fault: string | null
}

export const joinLimits = { inputs: 10_000, delayMs: 65_535_000, plays: 2 ** 31 - 1 }
export const defaultDelayMs = 100

/** Names the first frame whose size differs from that of the first. */
export function sizeMismatch(frames: (Size & { name: string })[]): string | null {
  const [first] = frames
  const odd = frames.find(({ width, height }) => width !== first.width || height !== first.height)
  const sized = ({ name, width, height }: typeof first): string => `${name} is ${width} × ${height}`
  return odd ? `All frames must have the same size, but ${sized(first)} and ${sized(odd)}.` : null
}
