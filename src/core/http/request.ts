import {
  request as httpRequest,
  type ClientRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from 'node:http'
import { request as httpsRequest } from 'node:https'
import { CancelledError, errorCode, errorMessage, isCancelled, UserError } from '@shared/errors'
import type { Supervision } from '../jobs/job'

export interface HttpOptions extends Supervision {
  /** How long the connection may carry nothing before it is given up. */
  idleLimitMs?: number
}

export function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text.trim(), base?.href) ? new URL(text.trim(), base) : null
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url
  throw new UserError(
    base
      ? `${base.host} redirects to an address that is not http or https.`
      : 'Enter an address that starts with http:// or https://.',
  )
}

const causes: Record<string, string> = {
  ECONNREFUSED: 'it refused the connection',
  ECONNRESET: 'the connection was cut',
  EPIPE: 'the connection was cut',
  ERR_STREAM_PREMATURE_CLOSE: 'the connection was cut',
  ENOTFOUND: 'no host has that name',
  EAI_AGAIN: 'its name could not be looked up',
  ENETUNREACH: 'the network cannot be reached',
  EHOSTUNREACH: 'it cannot be reached',
  ETIMEDOUT: 'it stopped answering',
  EPROTO: 'it does not speak https',
  Z_BUF_ERROR: 'its compressed reply is cut short',
  Z_DATA_ERROR: 'its compressed reply is damaged',
}

/** Turns a failure of the network into "Cannot <doing>: <cause>." */
export function explainHttpError(error: unknown, doing: string, signal?: AbortSignal): Error {
  if (signal?.aborted || isCancelled(error)) return new CancelledError()
  if (error instanceof UserError) return error
  const code = errorCode(error) ?? ''
  const cause = code.startsWith('HPE_')
    ? 'its reply is not valid HTTP'
    : (causes[code] ?? errorMessage(error))
  return new UserError(`Cannot ${doing}: ${cause}.`)
}

export const statusOf = ({ statusCode, statusMessage }: IncomingMessage): string =>
  `${statusCode} ${statusMessage ?? ''}`.trim()

export const isSuccess = ({ statusCode = 0 }: IncomingMessage): boolean =>
  statusCode >= 200 && statusCode < 300

/** Starts a request on a connection of its own. The caller writes the body and ends it. */
export function startRequest(
  url: URL,
  method: string,
  headers: OutgoingHttpHeaders,
  { signal, idleLimitMs = 60_000 }: HttpOptions,
): { request: ClientRequest; reply: Promise<IncomingMessage> } {
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    method,
    headers: { 'user-agent': 'Bytescope', ...headers },
    signal,
    agent: false,
    timeout: idleLimitMs,
  })
  let response: IncomingMessage | undefined
  request.on('timeout', () =>
    (response ?? request).destroy(Object.assign(new Error('Timed out.'), { code: 'ETIMEDOUT' })),
  )
  const reply = new Promise<IncomingMessage>((resolve, reject) => {
    request.on('response', (received) => resolve((response = received))).on('error', reject)
  })
  return { request, reply }
}

const progressIntervalMs = 100

/** Passes chunks on, and reports their running total at a pace that a window can follow. */
export async function* counted(
  chunks: AsyncIterable<Buffer>,
  report: (done: number) => void,
): AsyncIterable<Buffer> {
  let done = 0
  let reportedAt = Date.now()
  for await (const chunk of chunks) {
    yield chunk
    done += chunk.length
    if (Date.now() - reportedAt < progressIntervalMs) continue
    reportedAt = Date.now()
    report(done)
  }
}
