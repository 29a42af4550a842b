import { readBytes, type ByteSource } from '@core/bytes/byte-source'
import { rangeEnd, sliceRange, type ByteRange } from '@shared/range'

const pieceSize = 256 * 1024

/** The bytes that a Range header asks for. Null for no header or one that we do not take, which means all. */
function requestedRange(header: string | null, size: number): ByteRange | null {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? []
  if (first) return sliceRange(size, Number(first), last ? Number(last) + 1 : size)
  return last ? sliceRange(size, Math.max(0, size - Number(last))) : null
}

/** Reads only as fast as the player takes, and stops when `signal` says that the loan is over. */
export function rangeResponse(
  { content, type, signal }: { content: ByteSource; type: string; signal: AbortSignal },
  rangeHeader: string | null,
): Response {
  const { size } = content
  const asked = requestedRange(rangeHeader, size)
  if (asked?.length === 0)
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${size}` } })
  const range = asked ?? { offset: 0, length: size }
  let at = range.offset
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (at === rangeEnd(range) || signal.aborted) return controller.close()
      const bytes = await readBytes(content, at, Math.min(pieceSize, rangeEnd(range) - at))
      at += bytes.length
      controller.enqueue(bytes)
    },
  })
  const headers = {
    'content-type': type,
    'content-length': String(range.length),
    'accept-ranges': 'bytes',
    'cache-control': 'no-store',
    ...(asked && { 'content-range': `bytes ${asked.offset}-${rangeEnd(asked) - 1}/${size}` }),
  }
  return new Response(body, { status: asked ? 206 : 200, headers })
}
