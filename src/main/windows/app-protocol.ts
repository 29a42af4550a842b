import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { protocol } from 'electron'

const scheme = 'bytescope'
const pageFolder = join(__dirname, '../renderer')

/** The live-reloading server. A built app cannot be pointed at one. */
const devServer = import.meta.env.DEV ? process.env.ELECTRON_RENDERER_URL : undefined

export const pageUrl = `${devServer ?? `${scheme}://app`}/index.html`

const pagePolicy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  `img-src blob: data: ${scheme}:`,
  `media-src blob: ${scheme}:`,
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const mediaTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
}

type Responder = (request: Request) => Response | Promise<Response>

const routes = new Map<string, Responder>()
const notFound = (): Response => new Response(null, { status: 404 })

/**
 * Answers `bytescope://<host>/…`. That is another origin than the page's, so what it serves can be shown or played
 * but never run. A request does not say which window sent it: put an unguessable token in the URL.
 */
export function serveRoute(host: string, respond: Responder): void {
  routes.set(host, respond)
}

async function pageFile(path: string): Promise<Response> {
  const type = mediaTypes[extname(path)]
  if (!type || !/^\/(assets\/)?[\w.-]+$/.test(path)) return notFound()
  return readFile(join(pageFolder, path)).then(
    (bytes) => new Response(bytes, { headers: { 'content-type': type } }),
    notFound,
  )
}

async function answer(request: Request): Promise<Response> {
  const { host, pathname } = new URL(request.url)
  const isPage = host === 'app'
  const response = await (isPage ? pageFile(pathname) : (routes.get(host) ?? notFound)(request))
  response.headers.set('content-security-policy', isPage ? pagePolicy : "sandbox; default-src 'none'")
  response.headers.set('x-content-type-options', 'nosniff')
  return response
}

/** Must come before the app is ready. */
export function declareAppProtocol(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme, privileges: { standard: true, secure: true, stream: true, codeCache: true } },
  ])
}

export const serveAppProtocol = (): void => protocol.handle(scheme, answer)
