import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { carve } from '@core/identify/carving/carve'
import { kinds } from '@core/identify/carving/kinds'
import { findSignatures } from '@core/identify/carving/scan'
import { unsupervised } from '@core/jobs/job'
import { join, makeGif, makeJpeg, makePdf, makeZip } from '../../support/formats'
import { runTool, soundFiles } from '../../support/inspecting'
import { makePng } from '../../support/png'
import { seededRandom } from '../../support/random'
import { bytescope, hasTool, scratch } from '../../support/unit'

const png = makePng()
const planted = [...soundFiles, { mime: 'image/png', bytes: png }]
const noise = (length: number) => seededRandom(length).bytes(length)

const foundIn = async (bytes: Buffer | Content) =>
  (await carve(bytes instanceof Content ? bytes : Content.fromBytes(bytes))).found.map(
    ({ offset, length, mime }) => ({ offset, length, mime }),
  )

test.each([
  ['noise', noise(1001)],
  ['zeros', Buffer.alloc(512)],
  ['nothing', Buffer.alloc(0)],
])('every kind is found with its exact length, with %s between', async (_, filler) => {
  let offset = 0
  const expected = planted.map(({ bytes: { length }, mime }) => ({
    offset: (offset += filler.length + length) - length,
    length,
    mime,
  }))
  expect(await foundIn(join(...planted.flatMap(({ bytes }) => [filler, bytes]), filler))).toEqual(expected)
})

test('the vector scan finds just what a plain search does, across the seams of its reads', () => {
  const random = seededRandom(1)
  const bytes = random.bytes(3 * 256 * 1024 + 5)
  for (let count = 0; count < 3000; count++)
    bytes.write(random.pick(kinds).signature, random.below(bytes.length), 'latin1')
  for (const at of [0, 256 * 1024 - 1, 512 * 1024 - 7, bytes.length - 8]) png.copy(bytes, at, 0, 8)
  const expected = kinds.flatMap(({ signature }) => {
    const offsets: number[] = []
    for (let at = -1; (at = bytes.indexOf(signature, at + 1, 'latin1')) >= 0;) offsets.push(at)
    return offsets
  })
  const found = Array.from(
    findSignatures(
      Content.fromBytes(bytes),
      kinds.map(({ signature }) => ({ signature })),
      unsupervised,
    ),
    ({ offset }) => offset,
  )
  expect(found).toEqual(expected.sort((a, b) => a - b))
})

test('signatures followed by noise, and damaged files, give no hit', async () => {
  const random = seededRandom(2)
  const openings = [
    ...kinds.map(({ signature }) => signature),
    'GIF89a',
    '%PDF-1.4\n',
    '\xff\xd8\xff\xe0\0\x10',
    '\x1f\x8b\x08\0',
  ]
  const decoys = Array.from({ length: 3000 }, () => join(random.pick(openings), random.bytes(300)))
  const cut = planted.map(({ bytes }) =>
    join(bytes.subarray(0, bytes.length / 2), Buffer.alloc(16, 0xff), 'x'),
  )
  expect(await foundIn(join(...decoys))).toEqual([])
  for (const bytes of cut) expect(await foundIn(bytes)).toEqual([])
})

test('files within files are listed after the one that holds them', async () => {
  const inner = makeZip({ 'logo.png': png }, { method: 0 })
  const outer = makeZip({ 'inner.zip': inner, 'other.txt': 'text' }, { method: 0 })
  expect((await foundIn(join('xx', outer))).map(({ length }) => length)).toEqual([
    outer.length,
    inner.length,
    png.length,
  ])
})

test('the members of one gzip file are one result', async () => {
  const bytes = join(gzipSync('one'), gzipSync('two'))
  expect(await foundIn(bytes)).toEqual([{ offset: 0, length: bytes.length, mime: 'application/gzip' }])
})

describe('PDF', () => {
  const lengthsIn = async (...parts: (Buffer | string)[]) =>
    (await foundIn(join(...parts))).map(({ length }) => length)

  test('takes in its incremental updates, and no "%%EOF" within a stream ends it', async () => {
    const pdf = join(
      makePdf('%%EOF\nendstream\nendobj'),
      '5 0 obj\nnull\nendobj\nxref\n0 0\ntrailer\n<<>>\nstartxref\n0\n%%EOF\r\n',
    )
    expect(await lengthsIn(pdf, '\n\nnot part of it %%EOF')).toEqual([pdf.length])
  })

  test('a truncated one does not swallow the next', async () => {
    const pdf = makePdf(noise(500))
    for (const cut of [40, 400, pdf.length - 20])
      expect(await lengthsIn(pdf.subarray(0, cut), pdf)).toEqual([pdf.length])
  })

  test('a JPEG in a stream is found too', async () => {
    expect(await lengthsIn(makePdf(makeJpeg()))).toEqual([makePdf(makeJpeg()).length, makeJpeg().length])
  })

  test.skipIf(!hasTool('gs')).each([[[]], [['-dFastWebView']]])('from Ghostscript %j', async (flags) => {
    const { path } = scratch()
    runTool('gs', [
      '-q',
      '-sDEVICE=pdfwrite',
      ...flags,
      '-o',
      path('a.pdf'),
      '-c',
      '9 9 50 50 rectfill showpage showpage',
    ])
    const pdf = readFileSync(path('a.pdf'))
    expect(await lengthsIn(noise(99), pdf, noise(98))).toEqual([pdf.length])
  })
})

test('a scan can be cancelled', async () => {
  const controller = new AbortController()
  const scan = carve(Content.repeat(Buffer.of(0), 2 ** 50), {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  })
  await expect(scan).rejects.toThrow('Cancelled')
})

test('carve lists, extracts, and replaces nothing unasked', () => {
  const { file, path, folder } = scratch()
  const gif = makeGif()
  file('a.bin', join(noise(512), png, gif))
  const carved = (...args: string[]) => bytescope(['carve', ...args], { cwd: folder })
  expect(JSON.parse(carved('a.bin', '--json').stdout)).toMatchObject({
    file: 'a.bin',
    found: [{ offset: 512, length: png.length, mime: 'image/png' }, { mime: 'image/gif' }],
  })
  expect(carved('a.bin', '-o', 'out').stdout).toMatch(/^0x200 .*PNG image/)
  const names = readdirSync(path('out')).sort()
  expect(names[0]).toBe('00000200.png')
  expect(names.map((name) => readFileSync(path(`out/${name}`)))).toEqual([png, gif])

  writeFileSync(path(`out/${names[1]}`), 'mine')
  expect(carved('a.bin', '-o', 'out')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already exists'),
  })
  expect(readFileSync(path(`out/${names[1]}`), 'utf8')).toBe('mine')
  expect(carved('a.bin', '-o', 'out', '--force').status).toBe(0)
  expect(carved(file('noise.bin', noise(9999)))).toMatchObject({ status: 1, stdout: '' })
})
