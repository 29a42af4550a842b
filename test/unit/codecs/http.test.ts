import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { download } from '@core/http/download'
import { upload } from '@core/http/upload'
import { CancelledError } from '@shared/errors'
import { startServer } from '../../support/loopback'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

const data = seededRandom(3).bytes(2_500_000)
const source = Content.fromBytes(data)
/** Far more than socket buffers hold. */
const endless = Content.repeat(Uint8Array.of(1), 2 ** 40)

async function serve(answer: Parameters<typeof startServer>[0]) {
  const server = await startServer(answer)
  onTestFinished(server.close)
  return server.url
}

describe('download', () => {
  test('follows redirects, and gives the bytes, the name and the charset', async () => {
    const url = await serve(({ url }, response) =>
      url === '/start'
        ? response.writeHead(302, { location: 'files/caf%C3%A9.txt?x=1' }).end()
        : response.writeHead(200, { 'content-type': 'text/plain; charset="Shift_JIS"' }).end(data),
    )
    const { content, name, charset } = await download(` ${url}/start `)
    expect([name, charset, bytesOf(content).equals(data)]).toEqual(['café.txt', 'Shift_JIS', true])
  })

  test.each([
    ['attachment; filename="../a b.bin"', '_a b.bin'],
    ["attachment; filename=x; filename*=UTF-8''%E2%82%AC.bin", '€.bin'],
  ])('takes a safe name from %s', async (disposition, name) => {
    const url = await serve((_, response) =>
      response.writeHead(200, { 'content-disposition': disposition }).end('x'),
    )
    expect((await download(url)).name).toBe(name)
  })

  test('undoes a compression that was not asked for, and notices if that is cut short', async () => {
    const packed = gzipSync('hello '.repeat(1000))
    const url = await serve(({ url }, response) =>
      response
        .writeHead(200, { 'content-encoding': 'gzip' })
        .end(url === '/cut' ? packed.subarray(0, -12) : packed),
    )
    expect(bytesOf((await download(url)).content).toString()).toBe('hello '.repeat(1000))
    await expect(download(`${url}/cut`)).rejects.toThrow(/cut short/)
  })

  test('names the cause of each failure', async () => {
    const url = await serve(({ url }, response) => {
      if (url === '/loop') response.writeHead(301, { location: '/loop' }).end()
      else if (url === '/elsewhere') response.writeHead(302, { location: 'about:blank' }).end()
      else if (url === '/hang-up') response.destroy()
      else if (url === '/cut')
        response.writeHead(200, { 'content-length': 2048 }).write('x', () => response.destroy())
      else if (url === '/cut-chunked') response.write('x', () => response.destroy())
      else if (url === '/stall') response.write('x')
      else if (url !== '/silent') response.writeHead(404).end('no')
    })
    const failure = (path: string) =>
      expect(download(url + path, { idleLimitMs: /stall|silent/.test(path) ? 100 : undefined })).rejects
    await failure('/missing').toThrow(/127\.0\.0\.1:\d+: it answered 404 Not Found\./)
    await failure('/loop').toThrow(/redirects more than 10 times/)
    await failure('/elsewhere').toThrow(/not http or https/)
    await failure('/hang-up').toThrow(/the connection was cut/)
    await failure('/cut').toThrow(/after \d bytes? of 2 KiB: the connection was cut/)
    await failure('/cut-chunked').toThrow(/the connection was cut/)
    await failure('/stall').toThrow(/stopped answering/)
    await failure('/silent').toThrow(/stopped answering/)
    await expect(download(url.replace('http:', 'https:'))).rejects.toThrow(/does not speak https/)
    await expect(download('not an address')).rejects.toThrow(/starts with http/)
  })

  test('reports progress, and a cancel closes the connection', async () => {
    let closed: Promise<unknown> = Promise.reject(new Error('No request came.'))
    closed.catch(() => undefined)
    const url = await serve((_, response) => {
      const timer = setInterval(() => response.write('x'), 5)
      closed = once(response.writeHead(200, { 'content-length': 1e9 }), 'close').then(() =>
        clearInterval(timer),
      )
    })
    const controller = new AbortController()
    const totals: number[] = []
    const onProgress = (_done: number, total: number) => totals.push(total) && controller.abort()
    await expect(download(url, { signal: controller.signal, onProgress })).rejects.toThrow(CancelledError)
    expect(totals[0]).toBe(1e9)
    await closed
  })
})

describe('upload', () => {
  async function receiver(statusFor: (count: number) => number = () => 201) {
    const received: { method?: string; url?: string; range?: string; length?: string; body: Buffer }[] = []
    const url = await serve(async (request, response) => {
      const { method, url, headers } = request
      const body = await buffer(request)
      const count = received.push({
        method,
        url,
        range: headers['content-range'],
        length: headers['content-length'],
        body,
      })
      response.writeHead(statusFor(count), { 'content-type': 'text/plain' }).end(`got\n${count}`)
    })
    return { url, received }
  }

  test('sends the whole range as one raw body', async () => {
    const { url, received } = await receiver()
    expect(await upload({ source, url, method: 'PUT' })).toEqual({
      status: '201 Created',
      excerpt: 'got 1',
      requests: 1,
    })
    expect(received).toMatchObject([{ method: 'PUT', range: undefined, length: '2500000' }])
    expect(received[0].body.equals(data)).toBe(true)
  })

  test('sends parts in order, each with its number and range', async () => {
    const { url, received } = await receiver()
    await upload({ source, url: `${url}/a?n={part}`, method: 'POST', partSize: 1_000_000 })
    expect(received.map(({ url, range }) => `${url} ${range}`)).toEqual([
      '/a?n=1 bytes 0-999999/2500000',
      '/a?n=2 bytes 1000000-1999999/2500000',
      '/a?n=3 bytes 2000000-2499999/2500000',
    ])
    expect(Buffer.concat(received.map(({ body }) => body)).equals(data)).toBe(true)
  })

  test('stops at the first bad status', async () => {
    const { url, received } = await receiver((count) => (count === 2 ? 507 : 200))
    await expect(upload({ source, url, method: 'POST', partSize: 1_000_000 })).rejects.toThrow(
      /part 2 of 3 .* answered 507 Insufficient Storage\. "got 2"/,
    )
    expect(received).toHaveLength(2)
  })

  test('a refusal or a cut in the middle of the body ends it at once', async () => {
    const url = await serve((request, response) => {
      if (request.url === '/cut') request.once('data', () => response.destroy())
      else
        response
          .writeHead(request.url === '/early' ? 200 : 413)
          .write('x'.repeat(300), () => request.url === '/early' && response.end())
    })
    const failure = (path: string) =>
      expect(upload({ source: endless, url: url + path, method: 'POST' })).rejects
    await failure('/large').toThrow(/answered 413/)
    await failure('/cut').toThrow(/the connection was cut/)
    await failure('/early').toThrow(/before it had all the bytes|the connection was cut/)
  })

  test('reports progress, and can be cancelled', async () => {
    const url = await serve((request) => request.resume())
    const controller = new AbortController()
    const options = { signal: controller.signal, onProgress: () => controller.abort() }
    await expect(upload({ source: endless, url, method: 'PUT' }, options)).rejects.toThrow(CancelledError)
  })
})
