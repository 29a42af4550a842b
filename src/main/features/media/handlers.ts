import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readBytes } from '@core/bytes/byte-source'
import type { Content } from '@core/bytes/content'
import { transferLimit } from '@shared/bridge/contract'
import { lendMedia } from '@shared/bridge/media'
import { handle } from '../../app/bridge/handle'
import { serveRoute } from '../../app/windows/app-protocol'
import { rangeResponse } from './range-response'

const largestBlob = 8 * 2 ** 20

const loans = new Map<string, { content: Content; type: string; signal: AbortSignal }>()

serveRoute('media', ({ url, headers }) => {
  const loan = loans.get(url)
  return loan ? rangeResponse(loan, headers.get('range')) : new Response(null, { status: 404 })
})

handle(lendMedia, async ({ id, type }, { tab, emit, signal }) => {
  const { content } = tab(id)
  if (content.size <= largestBlob) {
    for (let offset = 0; offset < content.size && !signal.aborted; offset += transferLimit)
      await emit((await readBytes(content, offset, transferLimit)).buffer)
    return
  }
  const url = `bytescope://media/${randomUUID()}`
  const returned = once(signal, 'abort')
  loans.set(url, { content, type, signal })
  await emit({ url })
  await returned
  loans.delete(url)
})
