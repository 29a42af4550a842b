import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { iconv } from '@core/text/iconv'
import { join, le16, le32, makeJpeg, makePdf, makeZip } from '../../support/formats'
import { inspected, problemsOf, repaired, soundFiles } from '../../support/inspecting'
import { chunk, makePng, withBadCrc } from '../../support/png'
import { seededRandom } from '../../support/random'
import { asciiStl, binaryStl, torus } from '../../support/stl'
import { bytescope, scratch } from '../../support/unit'

const noise = (length: number) => seededRandom(length).bytes(length)
const png = makePng({ width: 24, height: 24 })
const withChunks = (...chunks: Buffer[]) => join(png.subarray(0, -12), ...chunks, png.subarray(-12))
const originals = [
  ...soundFiles,
  { kind: 'PNG', bytes: withChunks(chunk('noIs', noise(2000), '\r\n')) },
  { kind: 'PDF', bytes: makePdf(noise(9000)) },
  { kind: '7-Zip', bytes: join('7z\xbc\xaf\x27\x1c\0\x04', noise(9000)) },
]

const latin1 = (bytes: Buffer) => bytes.toString('latin1')
const base64 = (bytes: Buffer) => join(bytes.toString('base64'))
const bytea = (bytes: Buffer) => join('\\x', bytes.toString('hex'), '\n')
const toUtf8 = (bytes: Buffer) => Buffer.from(latin1(bytes))
const toCrLf = (bytes: Buffer) => join(latin1(bytes).replaceAll('\n', '\r\n'))
const asUnix2dos = (bytes: Buffer) => join(latin1(bytes).replace(/\r?\n/g, '\r\n'))
const asWindows1252 = (bytes: Buffer) =>
  Array.from(bytes, (byte) =>
    iconv.decode(Buffer.of(byte), 'windows-1252').replace('\ufffd', String.fromCharCode(byte)),
  ).join('')
const inChunks = (bytes: Buffer) =>
  join(
    'a\r\n',
    bytes.subarray(0, 10),
    `\r\n${(bytes.length - 10).toString(16)}\r\n`,
    bytes.subarray(10),
    '\r\n0\r\n\r\n',
  )

const manglings: [name: string, says: RegExp, mangle: (bytes: Buffer) => Buffer][] = [
  ['base64', /saved as base64/, base64],
  [
    'base64 in lines',
    /saved as base64/,
    (bytes) => join(bytes.toString('base64').replace(/.{76}/g, '$&\r\n'), '\r\n'),
  ],
  ['base64url', /saved as base64/, (bytes) => join(bytes.toString('base64url'))],
  [
    'base64 in UTF-16',
    /saved as base64/,
    (bytes) => Buffer.from(`\ufeff${bytes.toString('base64')}`, 'utf16le'),
  ],
  ['a data URL', /data URL/, (bytes) => join('data:application/octet-stream;base64,', base64(bytes))],
  ['hex', /hex text/, (bytes) => join(bytes.toString('hex'))],
  ['spaced hex', /hex text/, (bytes) => join(bytes.toString('hex').toUpperCase().replace(/../g, '$& '))],
  ['a JSON Buffer', /saved as/, (bytes) => join(JSON.stringify(bytes))],
  ['base64 twice', /base64, then saved as base64/, (bytes) => base64(base64(bytes))],
  ['base64 in a bytea', /base64, then saved as bytea/, (bytes) => bytea(base64(bytes))],
  ['Latin-1 to UTF-8', /Latin-1 and written as UTF-8/, toUtf8],
  [
    'Latin-1 to UTF-8 with a mark',
    /Latin-1 and written as UTF-8/,
    (bytes) => join('\xef\xbb\xbf', toUtf8(bytes)),
  ],
  ['Latin-1 to UTF-8 twice', /written as UTF-8/, (bytes) => toUtf8(toUtf8(bytes))],
  ['Latin-1 to UTF-8, in base64', /saved as base64/, (bytes) => base64(toUtf8(bytes))],
  ['Windows-1252 to UTF-8', /and written as UTF-8/, (bytes) => Buffer.from(asWindows1252(bytes))],
  ['UTF-16 LE', /widened to UTF-16/, (bytes) => Buffer.from(latin1(bytes), 'utf16le')],
  [
    'UTF-16 BE with a mark',
    /widened to UTF-16/,
    (bytes) => Buffer.from(`\ufeff${latin1(bytes)}`, 'utf16le').swap16(),
  ],
  ['LF to CR LF', /LF into CR LF/, toCrLf],
  ['a byte-order mark', /byte-order mark/, (bytes) => join('\xef\xbb\xbf', bytes)],
  [
    'an HTTP header',
    /HTTP header/,
    (bytes) => join('HTTP/1.1 100 Continue\r\n\r\nHTTP/2 200 OK\r\nserver: x\r\n\r\n', bytes),
  ],
  [
    'HTTP chunks',
    /chunk sizes/,
    (bytes) => join('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n', inChunks(bytes)),
  ],
  [
    'an upload',
    /envelope/,
    (bytes) => join('--edge\r\nContent-Disposition: form-data; name="f"\r\n\r\n', bytes, '\r\n--edge--\r\n'),
  ],
  ['a blank line', /2 stray bytes \(0D 0A\)/, (bytes) => join('\r\n', bytes)],
  ['stray bytes', /5 stray bytes/, (bytes) => join([0, 0xc1, 7, 0x99, 0x42], bytes)],
]

describe.each(manglings)('%s', (_, says, mangle) => {
  test('is the one problem, and repair gives back the exact original', async () => {
    for (const { kind, bytes } of originals) {
      const mangled = mangle(bytes)
      if (mangled.equals(bytes)) continue
      const { problems } = await inspected(mangled)
      expect.soft(problems, kind).toMatchObject([{ severity: 'error', message: expect.stringMatching(says) }])
      expect.soft((await repaired(mangled)).equals(bytes), kind).toBe(true)
    }
  })
})

test.each(manglings)('an STL comes back from %s', async (name, _, mangle) => {
  const triangles = [...torus(12, 8)]
  const isTransport = /HTTP|upload|^base64|^hex/.test(name)
  for (const original of [binaryStl(triangles), ...(isTransport ? [asciiStl(triangles)] : [])])
    expect((await repaired(mangle(original))).equals(original)).toBe(true)
})

test.each([
  [7, 5],
  [13, 9],
  [90, 70],
])('a binary STL of %d by %d that CR LF left unrecognisable comes back', async (around, across) => {
  const original = binaryStl([...torus(around, across)], { header: 'two\nlines' })
  expect((await repaired(toCrLf(original))).equals(original)).toBe(true)
})

test('files longer than any sample or buffer come back exactly', async () => {
  const original = gzipSync(noise(1_500_000))
  for (const mangle of [toUtf8, toCrLf, (bytes: Buffer) => bytea(base64(bytes))])
    expect((await repaired(mangle(original))).equals(original)).toBe(true)
})

test('a PNG comes back from a converter that kept its own CR LF pairs', async () => {
  const original = withChunks(
    chunk('noIs', noise(3000), '\r\n', noise(500), '\r\n'),
    chunk('noIs', noise(0x0d0a)),
  )
  expect((await repaired(asUnix2dos(original))).equals(original)).toBe(true)
})

test('where such pairs cannot be told apart, repair changes nothing', async () => {
  const mangled = asUnix2dos(gzipSync(join(noise(9000), '\r\n'), { level: 0 }))
  expect((await inspected(mangled)).problems).toMatchObject([
    { message: expect.stringContaining('leaves errors'), fix: { dropsBytes: true } },
  ])
  expect(await repaired(mangled)).toEqual(mangled)
})

test('damage from before the mangling shows once it is undone', async () => {
  expect(await repaired(base64(withBadCrc(png)))).toEqual(png)
})

test('base64 with a fault says where, and offers no fix', async () => {
  const text = makeJpeg().toString('base64')
  const { problems } = await inspected(`${text.slice(0, 300)}*${text.slice(300)}`)
  expect(problems).toEqual([
    expect.objectContaining({ message: expect.stringMatching(/JPEG image.*cannot be restored.*301/) }),
  ])
  expect(problems[0].fix).toBeUndefined()
})

describe('beyond repair', () => {
  test.each(originals.filter(({ kind }) => kind !== 'AVI'))(
    '$kind decoded as UTF-8 gives the count, and no fix at all',
    async ({ bytes }) => {
      const text = bytes.toString()
      const count = text.split('\ufffd').length - 1
      expect(await problemsOf(text)).toEqual([
        expect.stringContaining(`beyond repair: at least ${count.toLocaleString('en')} byte`),
      ])
      expect(await repaired(text)).toEqual(Buffer.from(text))
    },
  )

  test.each(['[object Object]', '[object Blob]\n', '\ufeff[object ArrayBuffer]'])('%j', async (text) => {
    expect(await problemsOf(text)).toEqual([
      expect.stringMatching(/^error: The file holds only the text "\[object .*beyond repair/),
    ])
  })
})

const prose = 'Ein schöner Tag, naïve café.\r\nZweite Zeile — „so“.\r\n'.repeat(20)
test.each<[string, string | Buffer]>([
  ['UTF-8 with CR LF', prose],
  ['UTF-8 with a mark', `\ufeff${prose}`],
  ['UTF-16', Buffer.from(`\ufeff${prose}`, 'utf16le')],
  ['text with replacement characters', prose.replace(/[öïé]/g, '\ufffd')],
  ['text that starts as a signature does', Buffer.from('FORM 7, GIF or BZh: é\r\n'.repeat(9), 'utf16le')],
  ['a digest', `${noise(32).toString('hex')}\n`],
  ['a key', noise(300).toString('base64')],
  ['base64 of text', Buffer.from(prose).toString('base64')],
  ['a certificate', `-----BEGIN CERTIFICATE-----\n${png.toString('base64')}\n-----END CERTIFICATE-----\n`],
  ['a page with an inline image', `<html><img src="data:image/png;base64,${png.toString('base64')}"></html>`],
  ['a C array', `const unsigned char logo[] = {${[...png].join(', ')}};\n`],
  ['a note on signatures', '89 50 4E 47 0D 0A 1A 0A starts a PNG, and %PDF-1.4 or GIF89a the others.\n'],
  ['a log of a script', 'Got [object Object] again\n'],
  ['an HTTP response of text', 'HTTP/1.1 200 OK\r\n\r\n<html></html>'],
  ['a script with a long banner', `#!/bin/sh\n${'# Licence text,  padded    #\n'.repeat(99)}exit\n`],
  ['source code', readFileSync(import.meta.filename)],
  ['a PDF of CR LF lines', toCrLf(toUtf8(makePdf()))],
  ['an archive of Windows text', makeZip({ 'a.txt': prose }, { method: 0 })],
  ['an icon that holds a PNG', join(le16(0, 1, 1), [24, 24, 0, 0], le16(1, 32), le32(png.length, 22), png)],
  ['a Java module, which is a header and a ZIP', join('JM\x01\0', makeZip({ a: 'b' }))],
  ['data with a PNG near its start', join(noise(20), png, noise(5000))],
])('no false alarm for %s', async (_, content) => {
  expect((await problemsOf(content)).filter((problem) => !problem.startsWith('info'))).toEqual([])
})

test('the command line names the mangling, and repairs it', () => {
  const { file, path } = scratch()
  const mangled = file('logo.png', bytea(base64(png)))
  const inspection = bytescope(['inspect', mangled])
  expect(inspection.stdout).toContain('This is a PNG image that was saved as base64, then saved as bytea')
  expect(inspection.status).toBe(1)
  expect(bytescope(['repair', mangled, '-o', path('out.png')]).status).toBe(0)
  expect(readFileSync(path('out.png'))).toEqual(png)
})
