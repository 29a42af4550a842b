import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { iconv } from '@core/text/iconv'
import { be16, join, le16, le32, makeJpeg, makePdf, makeZip } from '../../support/formats'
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
  {
    kind: '7-Zip',
    bytes: join('7z\xbc\xaf\x27\x1c\0\x04', le32(0x01020304, 8900, 0, 100, 0, 0x05060708), noise(9000)),
  },
]

const latin1 = (bytes: Buffer) => bytes.toString('latin1')
const base64 = (bytes: Buffer) => join(bytes.toString('base64'))
const bytea = (bytes: Buffer) => join('\\x', bytes.toString('hex'), '\n')
const toUtf8 = (bytes: Buffer) => Buffer.from(latin1(bytes))
const toCrLf = (bytes: Buffer) => join(latin1(bytes).replaceAll('\n', '\r\n'))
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

const escaped = (bytes: Buffer, special: RegExp, mark: string) =>
  latin1(bytes).replace(special, (one) => mark + Buffer.from(one, 'latin1').toString('hex').toUpperCase())
const entities: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '"': '&quot;',
  é: '&eacute;',
  '\x89': '&permil;',
}
const digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
/** With spaces for zeros, which mail has stripped from the ends of the lines. */
const uuLines = (bytes: Buffer) =>
  Array.from({ length: Math.ceil(bytes.length / 45) }, (_, index) => {
    const line = bytes.subarray(45 * index, 45 * index + 45)
    const values = [
      line.length,
      ...Array.from(line.toString('base64'), (one) => Math.max(0, digits.indexOf(one))),
    ]
    return `${String.fromCharCode(...values.map((value) => 32 + value)).trimEnd()}\r\n`
  }).join('')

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
  ['LF to CR LF twice', /twice, which turned each LF into CR CR LF/, (bytes) => toCrLf(toCrLf(bytes))],
  ['a list of signed bytes', /saved as/, (bytes) => join(new Int8Array(bytes).join())],
  ['a Java array', /saved as/, (bytes) => join(`[${new Int8Array(bytes).join(', ')}]`)],
  ['base64 with spaces for +', /base64/, (bytes) => join(bytes.toString('base64').replaceAll('+', ' '))],
  [
    'a data URL with spaces for +',
    /data URL/,
    (bytes) => join('data:image/png;base64,', bytes.toString('base64').replaceAll('+', ' '), '\n'),
  ],
  [
    'base64 with spaces for lines',
    /as base64\.( Spaces were left out.*)?$/,
    (bytes) => join(bytes.toString('base64').replace(/.{64}/g, '$& ')),
  ],
  ['base64 in a URL', /saved as base64/, (bytes) => join(encodeURIComponent(bytes.toString('base64')))],
  [
    'base64 in HTML',
    /saved as base64/,
    (bytes) => join(bytes.toString('base64').replaceAll('+', '&#x2B;').replaceAll('=', '&#61;')),
  ],
  ['percent-encoding', /percent-encoding/, (bytes) => join(escaped(bytes, /[^\w.~/-]/g, '%'))],
  ['percent-encoded UTF-8', /percent-encoding/, (bytes) => join(encodeURIComponent(latin1(bytes)))],
  [
    'quoted-printable',
    /quoted-printable/,
    (bytes) => join(escaped(bytes, /[^!-<>-~]/g, '=').replace(/(?:=..|[^=]){25}/gy, '$&=\r\n'), '\r\n'),
  ],
  ['uuencoding', /uuencoding/, (bytes) => join('begin 644 a b.bin\r\n', uuLines(bytes), '\r\nend\r\n')],
  ['uuencode -m', /uuencoding/, (bytes) => join('begin-base64 644 a\n', base64(bytes), '\n====\n')],
  [
    'HTML entities',
    /escaped for HTML/,
    (bytes) =>
      join(latin1(bytes).replace(/[&<>"\x80-\xff]/g, (one) => entities[one] ?? `&#${one.charCodeAt(0)};`)),
  ],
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

describe('swapped words', () => {
  const inWords = (bytes: Buffer, width: number, change: (word: Buffer) => Buffer, withRest: boolean) =>
    Buffer.concat(
      Array.from({ length: Math.ceil(bytes.length / width) }, (_, index) => {
        const word = Buffer.from(bytes.subarray(width * index, width * index + width))
        return word.length === width || withRest ? change(word) : word
      }),
    )
  const reversed = (word: Buffer) => word.reverse()

  test.each([2, 4, 8])('of %d bytes come back, whatever became of a last short one', async (width) => {
    for (let extra = 0; extra < width; extra++) {
      const original = withChunks(chunk('noIs', noise(extra + 1)))
      for (const withRest of [false, true])
        expect(await repaired(inWords(original, width, reversed, withRest))).toEqual(original)
    }
  })

  test('so do swapped halves', async () => {
    const halves = (word: Buffer) => join(word.subarray(2), word.subarray(0, 2))
    expect(await repaired(inWords(png, 4, halves, false))).toEqual(png)
  })

  test('where the format accepts the last bytes in either order, it is a guess', async () => {
    const mangled = inWords(
      join(
        'RIFF',
        le32(36 + 102),
        'WAVEfmt ',
        le32(16),
        le16(1, 1),
        le32(8000, 8000),
        le16(1, 8),
        'data',
        le32(102),
        noise(102),
      ),
      8,
      reversed,
      true,
    )
    expect((await inspected(mangled)).problems).toMatchObject([{ fix: { kind: 'guess' } }])
    expect(await repaired(mangled)).toEqual(mangled)
  })
})

test('a "+" of percent-encoding is what the rest of the text shows it to be, or what the checksums do', async () => {
  const asForm = (bytes: Buffer) => escaped(bytes, /[^\w .~-]/g, '%').replaceAll(' ', '+')
  for (const data of [' +', ' ', '+']) {
    const original = gzipSync(join(data, 'x'.repeat(20)), { level: 0 })
    expect(await repaired(asForm(original))).toEqual(original)
    expect(await repaired(escaped(join(original), /[^\w+/]/g, '%'))).toEqual(
      data === '+' ? Buffer.from(escaped(original, /[^\w+/]/g, '%')) : original,
    )
  }
})

test('base64 whose only escape is its padding comes back', async () => {
  const original = gzipSync(Buffer.alloc(60_001, 'a'), { level: 0 }).subarray(0, 60_001)
  for (const escape of ['%3D', '&#61;'])
    expect(
      (await repaired(original.toString('base64').replaceAll('=', escape)))
        .subarray(0, 60_001)
        .equals(original),
    ).toBe(true)
})

test('a second gzip is a warning, and is taken off', async () => {
  const inner = gzipSync(noise(5000))
  expect(await problemsOf(gzipSync(inner))).toEqual([expect.stringMatching(/^warning: .*gzipped twice/)])
  expect(await repaired(gzipSync(gzipSync(inner)))).toEqual(inner)
  const cut = gzipSync(inner.subarray(0, 900))
  expect(await repaired(cut)).toEqual(cut)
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
  ['an archive of Windows text', makeZip({ 'a.txt': prose }, { method: 0 })],
  ['an icon that holds a PNG', join(le16(0, 1, 1), [24, 24, 0, 0], le16(1, 32), le32(png.length, 22), png)],
  ['a Java module, which is a header and a ZIP', join('JM\x01\0', makeZip({ a: 'b' }))],
  ['a pickle', join([0x80, 4, 0x95], le32(png.length + 9, 0), 'B', le32(png.length), png, '\x94.')],
  ['MessagePack', join([0x81, 0xa1, 0x69, 0xc5], be16(png.length), png)],
  ['a protocol buffer', join([0x0a, 0x80 | (png.length & 0x7f), png.length >> 7], png)],
  ['CBOR of no stated length', join([0x9f, 0x5f], png, [0xff, 0xff])],
  ['a Git blob', join(`blob ${png.length}\0`, png)],
  ['bencoding', join(`d5:image${png.length}:`, png, 'e')],
  ['a header of fields', join('THMB', le32(1), png)],
  [
    'zstd behind a skippable frame',
    join(le32(0x184d2a50, 4, 82, 0xfd2fb528), [0x20, 73], le16((73 << 3) | 1), [0], noise(73)),
  ],
  ['xz behind its length', join(le32(306), '\xfd7zXZ\0', noise(300), noise(900))],
  ['little-endian Sun audio', join('dns.', le32(24, 100, 3, 8000, 1), noise(100))],
  ['a URL', 'https://example.org/a%20b?c=%2B%2F'],
  ['a mail', 'Content-Transfer-Encoding: quoted-printable\n\n=89PNG=0D=0A=1A=0A=00=00=00=0DIHDR=00=00=00'],
  ['a note on Git LFS', 'version https://git-lfs.github.com/spec/v1\nstarts a pointer.\n'],
  ['names that end in zeros, from PowerShell', Buffer.from('\ufeffa.txt\0b.txt\0\r\n', 'utf16le')],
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

test('a PDF of text shows by its offsets that it was converted', async () => {
  expect(await repaired(toCrLf(toUtf8(makePdf())))).toEqual(makePdf())
})

test("a changed byte of a PNG's signature is no conversion of line ends", async () => {
  for (const byte of [0x0d, 0x00, 0x0b])
    expect(await repaired(Buffer.from(png).fill(byte, 7, 8))).toEqual(png)
})

test('swapped words are put back only if that gives a sound file', async () => {
  const even = withChunks(chunk('noIs', noise(8 - (png.length % 4))))
  expect(await repaired(Buffer.from(even).swap32())).toEqual(even)
  const ruined = Buffer.from(even).fill(0x55, 60, 100).swap32()
  expect(await repaired(ruined)).toEqual(ruined)
})
