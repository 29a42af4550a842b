import { join } from 'node:path'
import { protocol } from 'electron'

const pageScheme = 'bytescope-page'
const routeScheme = 'bytescope'

/** The live-reloading server. A built app cannot be pointed at one. */
const devServer = import.meta.env.DEV ? process.env.ELECTRON_RENDERER_URL : undefined

export const pageUrl = `${devServer ?? `${pageScheme}://app`}/index.html`

const pagePolicy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  `img-src 'self' blob: data: ${routeScheme}:`,
  `media-src blob: ${routeScheme}:`,
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const securityHeaders = (policy: string): Record<string, string> => ({
  'content-security-policy': policy,
  'x-content-type-options': 'nosniff',
})

/** Chromium's net::ERR_FILE_NOT_FOUND. */
const fileNotFound = -6

function pageFile(url: string): Electron.ProtocolResponse {
  const { host, pathname } = new URL(url)
  if (host !== 'app' || !/^\/(index\.html|assets\/\w[\w.-]*)$/.test(pathname)) return { error: fileNotFound }
  return { path: join(__dirname, '../renderer', pathname), headers: securityHeaders(pagePolicy) }
}

type Responder = (request: Request) => Response | Promise<Response>

const routes = new Map<string, Responder>()

/**
 * Answers `bytescope://<host>/…`. That is another origin than the page's, so what it serves can be shown or played
 * but never run. A request does not say which window sent it: put an unguessable token in the URL.
 */
export function serveRoute(host: string, respond: Responder): void {
  routes.set(host, respond)
}

async function answerRoute(request: Request): Promise<Response> {
  const respond = routes.get(new URL(request.url).host)
  const response = (await respond?.(request)) ?? new Response(null, { status: 404 })
  for (const [name, value] of Object.entries(securityHeaders("sandbox; default-src 'none'")))
    response.headers.set(name, value)
  return response
}

/** Must come before the app is ready. */
export function declareAppProtocols(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: pageScheme, privileges: { standard: true, secure: true, codeCache: true } },
    { scheme: routeScheme, privileges: { standard: true, secure: true, stream: true } },
  ])
}

export function serveAppProtocols(): void {
  // The first request to protocol.handle loads all of Node's fetch, which would hold up every launch.
  protocol.registerFileProtocol(pageScheme, ({ url }, answer) => answer(pageFile(url)))
  protocol.handle(routeScheme, answerRoute)
}
