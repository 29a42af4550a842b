import { once } from 'node:events'
import type { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http'
import { UserError } from '@shared/errors'
import { partRanges } from '@shared/parts'
import { rangeEnd } from '@shared/range'
import type { Content } from '../bytes/content'
import {
  counted,
  explainHttpError,
  isSuccess,
  parseUrl,
  startRequest,
  statusOf,
  type HttpOptions,
} from './request'

export interface Upload {
  source: Content
  /** `{part}` stands for the number of the part, from 1. */
  url: string
  method: 'POST' | 'PUT'
  /** Left out, all goes in one request. */
  partSize?: number
}

export interface UploadReply {
  /** Such as "201 Created". */
  status: string
  /** The start of the last reply's body, if that is text. */
  excerpt: string
  requests: number
}

const excerptSize = 200

async function excerptOf(response: IncomingMessage): Promise<string> {
  if (!/^text\/plain|json/i.test(response.headers['content-type'] ?? 'text/plain')) return ''
  let text = ''
  try {
    for await (const chunk of response.setEncoding('utf8')) if ((text += chunk).length > excerptSize) break
  } catch {
    // The status is known, and tells more than a failure to read what follows it.
  }
  return (text.length > excerptSize ? `${text.slice(0, excerptSize)}…` : text).replace(/\s+/g, ' ').trim()
}

async function writeBody(request: ClientRequest, chunks: AsyncIterable<Buffer>): Promise<void> {
  const closed = new AbortController()
  request.once('close', () => closed.abort(Object.assign(new Error('Closed.'), { code: 'ECONNRESET' })))
  for await (const chunk of chunks) if (!request.write(chunk)) await once(request, 'drain', closed)
  await once(request.end(), 'finish', closed)
}

async function send(
  url: URL,
  method: string,
  headers: OutgoingHttpHeaders,
  chunks: AsyncIterable<Buffer>,
  options: HttpOptions,
): Promise<Omit<UploadReply, 'requests'> & { ok: boolean }> {
  const { request, reply } = startRequest(url, method, headers, options)
  const written = writeBody(request, chunks).then(
    () => true,
    (error: unknown) => {
      // Our own file failed. If the connection did, the reply tells how.
      if (error instanceof UserError) request.destroy(error)
      return false
    },
  )
  try {
    // A server may refuse before it has read the body, but only all of the body makes a success.
    const response = await reply
    const ok = isSuccess(response)
    if (ok && !(await written))
      throw new UserError(
        `${url.host} answered ${statusOf(response)}, but closed the connection before it had all the bytes.`,
      )
    return { ok, status: statusOf(response), excerpt: await excerptOf(response) }
  } finally {
    request.destroy()
  }
}

/** Streams raw bytes as the body of one request, or of one a part. It stops at the first reply that is not 2xx. */
export async function upload(
  { source, url, method, partSize }: Upload,
  options: HttpOptions = {},
): Promise<UploadReply> {
  const ranges = partRanges(source.size, partSize === undefined ? { count: 1 } : { size: partSize })
  let last = { status: '', excerpt: '' }
  for (const [index, range] of ranges.entries()) {
    const target = parseUrl(url.replaceAll('{part}', String(index + 1)))
    const doing = `send ${ranges.length > 1 ? `part ${index + 1} of ${ranges.length} ` : ''}to ${target.host}`
    const headers = {
      'content-type': 'application/octet-stream',
      'content-length': range.length,
      ...(ranges.length > 1 && {
        'content-range': `bytes ${range.offset}-${rangeEnd(range) - 1}/${source.size}`,
      }),
    }
    const report = (done: number): void => options.onProgress?.(range.offset + done, source.size)
    const { ok, ...reply } = await send(
      target,
      method,
      headers,
      counted(source.stream(range), report),
      options,
    ).catch((error: unknown) => {
      throw explainHttpError(error, doing, options.signal)
    })
    if (!ok)
      throw new UserError(
        `Cannot ${doing}: it answered ${reply.status}.${reply.excerpt && ` "${reply.excerpt}"`}`,
      )
    if (index < ranges.length - 1) report(range.length)
    last = reply
  }
  return { ...last, requests: ranges.length }
}
