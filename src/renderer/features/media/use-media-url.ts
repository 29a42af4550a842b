import { onScopeDispose, watch } from 'vue'
import { lendMedia } from '@shared/bridge/media'
import { formatCount, formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { mediaKind, type MediaType } from '@shared/media'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest, type Latest } from '../../app/use-latest'

export interface Media {
  url: string
  type: MediaType
  /** Of an image. */
  width?: number
  height?: number
  revoke(): void
}

const typingPauseMs = 150
const pixelLimit = 100_000_000
/** SVG is laid out on the window's own thread, so it is allowed less. */
const sizeLimitOf = (type: MediaType): number => (type === 'image/svg+xml' ? 2 : 128) * 2 ** 20

function borrow(id: number, type: MediaType): Promise<Media> {
  const loan = new AbortController()
  const parts: ArrayBuffer[] = []
  return new Promise((resolve, reject) => {
    const onItem = (item: ArrayBuffer | { url: string }): void => {
      if ('url' in item) resolve({ url: item.url, type, revoke: () => loan.abort() })
      else parts.push(item)
    }
    call(lendMedia, { id, type }, { signal: loan.signal, onItem }).then(() => {
      const url = URL.createObjectURL(new Blob(parts, { type }))
      resolve({ url, type, revoke: () => URL.revokeObjectURL(url) })
    }, reject)
  })
}

/** Loading reads the dimensions but decodes no pixels, so a huge image is refused before it costs anything. */
async function measure(url: string): Promise<{ width: number; height: number }> {
  const image = new Image()
  await new Promise((resolve, reject) => {
    image.onload = resolve
    image.onerror = () => reject(new UserError('This image cannot be decoded.'))
    image.src = url
  })
  const { naturalWidth: width, naturalHeight: height } = image
  if (width * height > pixelLimit)
    throw new UserError(
      `At ${width} × ${height}, this image is past the preview's limit of ${formatCount(pixelLimit)} pixels.`,
    )
  return { width, height }
}

/** A URL for the given document as it is now. Each is revoked once it is replaced or no longer shown. */
export function useMediaUrl(typeOf: () => MediaType | null): Latest<Media> {
  const context = useDocumentContext()

  async function load(signal: AbortSignal): Promise<Media> {
    const { id, size } = context.tab
    const type = typeOf()!
    const isImage = mediaKind(type) === 'image'
    if (isImage && size > sizeLimitOf(type))
      throw new UserError(`This image is past the preview's limit of ${formatSize(sizeLimitOf(type))}.`)
    const media = await borrow(id, type)
    try {
      const dimensions = isImage ? await measure(media.url) : {}
      signal.throwIfAborted()
      return { ...media, ...dimensions }
    } catch (error) {
      media.revoke()
      throw error
    }
  }

  const latest = useLatest(() => typeOf() && `${context.document.stamp} ${typeOf()}`, load, {
    delayMs: typingPauseMs,
  })
  watch(
    () => latest.value,
    (_, replaced) => replaced?.revoke(),
    { flush: 'sync' },
  )
  onScopeDispose(() => latest.value?.revoke())
  return latest
}
