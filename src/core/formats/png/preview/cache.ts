import type { Content } from '../../../bytes/content'
import type { Control } from '../../../jobs/job'
import { Lru } from '../../../jobs/lru'
import { Picture } from '../pixels/picture'
import { PngFile } from '../png-file'

const budget = 256 * 2 ** 20

/** The most that its pixels can come to. An animation also holds a canvas, and what its last frame covered. */
const pixelBytes = ({ header, frames }: Picture): number =>
  header.width * header.height * (header.bitDepth === 16 ? 8 : 4) * (frames.length > 0 ? 3 : 1)

const pictures = new Lru<string, Picture>(budget, {
  // A small picture may still have a million chunks.
  weigh: (picture) => Math.max(pixelBytes(picture), budget / 4),
  // Decoded pixels can take hundreds of megabytes, so they go well before an idle worker does.
  lifetimeMs: 60_000,
})

/** Each use has a picture of its own, so that a playing preview does not rewind an export between frames. */
export function cachedPicture(source: Content, control: Control, use: 'view' | 'export' = 'view'): Picture {
  const key = `${use} ${source.id}`
  return pictures.get(key) ?? pictures.set(key, new Picture(new PngFile(source, control)))
}
