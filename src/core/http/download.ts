import type { IncomingMessage } from 'node:http'
import { unescape } from 'node:querystring'
import { pipeline, type Transform } from 'node:stream'
import { createBrotliDecompress, createUnzip, type Zlib } from 'node:zlib'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import type { Content } from '../bytes/content'
import { spoolStream } from '../files/spool'
import {
  counted,
  explainHttpError,
  isSuccess,
  parseUrl,
  startRequest,
  statusOf,
  type HttpOptions,
} from './request'

export interface Download {
  content: Content
  name: string
  charset: string | null
}

const redirectLimit = 10
const redirectStatuses = [301, 302, 303, 307, 308]
const decompressors = new Map<string | undefined, () => Transform & Zlib>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
])

async function follow(start: URL, options: HttpOptions): Promise<{ url: URL; response: IncomingMessage }> {
  for (let url = start, left = redirectLimit; ; left--) {
    const { request, reply } = startRequest(
      url,
      'GET',
      { accept: '*/*', 'accept-encoding': 'identity' },
      options,
    )
    request.end()
    const response = await reply.catch((error: unknown) => {
      throw explainHttpError(error, `download from ${url.host}`, options.signal)
    })
    if (isSuccess(response)) return { url, response }
    response.destroy()
    const { location } = response.headers
    if (!location || !redirectStatuses.includes(response.statusCode ?? 0))
      throw new UserError(`Cannot download from ${url.host}: it answered ${statusOf(response)}.`)
    if (left === 0)
      throw new UserError(
        `Cannot download from ${start.host}: it redirects more than ${redirectLimit} times.`,
      )
    url = parseUrl(location, url)
  }
}

function nameOf(url: URL, { headers }: IncomingMessage): string {
  const disposition = headers['content-disposition'] ?? ''
  const encoded = /filename\*=[\w-]*'[\w-]*'([^;\s]+)/i.exec(disposition)?.[1]
  const [, quoted, bare] = /filename=(?:"([^"]*)"|([^;\s]+))/i.exec(disposition) ?? []
  const inPath = unescape(url.pathname.split('/').findLast(Boolean) ?? url.hostname)
  return safeFileName(encoded ? unescape(encoded) : quoted || bare || inPath)
}

/** Streams a URL to a temporary file. A download that is cut short gives an error, and no bytes. */
export async function download(address: string, options: HttpOptions = {}): Promise<Download> {
  const { url, response } = await follow(parseUrl(address), options)
  const { headers } = response
  const total = Number(headers['content-length'] ?? 0)
  let received = 0

  async function* body(): AsyncIterable<Buffer> {
    // Some servers compress though we did not ask for it.
    const decompressor = decompressors.get(headers['content-encoding']?.toLowerCase())?.()
    const chunks = decompressor ? pipeline(response, decompressor, () => undefined) : response
    try {
      for await (const chunk of counted(chunks, (done) =>
        options.onProgress?.(decompressor?.bytesWritten ?? done, total),
      )) {
        received += chunk.length
        yield chunk
      }
    } catch (error) {
      const share = total > 0 && !decompressor ? ` of ${formatSize(total)}` : ''
      throw explainHttpError(
        error,
        `finish the download from ${url.host}, after ${formatSize(received)}${share}`,
        options.signal,
      )
    }
  }

  try {
    const charset = /;\s*charset="?([\w.:-]+)/i.exec(headers['content-type'] ?? '')?.[1] ?? null
    return { content: await spoolStream(body()), name: nameOf(url, response), charset }
  } finally {
    response.destroy()
  }
}
