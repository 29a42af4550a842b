import type { Content } from '../../../bytes/content'
import type { Control } from '../../../jobs/job'
import { Picture } from '../pixels/picture'
import { PngFile } from '../png-file'

/** Decoded pixels can take hundreds of megabytes, so they go well before an idle worker does. */
const lifetimeMs = 60_000

let cached: { id: number; picture: Picture } | null = null
let expiry: NodeJS.Timeout | undefined

export function cachedPicture(source: Content, control: Control): Picture {
  if (cached?.id !== source.id) {
    cached = null
    cached = { id: source.id, picture: new Picture(new PngFile(source, control)) }
  }
  clearTimeout(expiry)
  expiry = setTimeout(() => (cached = null), lifetimeMs).unref()
  return cached.picture
}
