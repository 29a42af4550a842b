import { crc32, deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { be16, be32, join, jpegSegment, le16, le32, makePdf, makeZip } from '../../support/formats'
import { inspected, problemsOf, repaired } from '../../support/inspecting'
import { chunk, makePng } from '../../support/png'
import { seededRandom } from '../../support/random'

const replaced = (bytes: Buffer, from: RegExp, to: string) => join(bytes.toString('latin1').replace(from, to))
const blindly = (bytes: Buffer) => replaced(bytes, /\n/g, '\r\n')
const gitToCrLf = (bytes: Buffer) => replaced(bytes, /\r?\n/g, '\r\n')
const gitToLf = (bytes: Buffer) => replaced(bytes, /\r\n/g, '\n')

/** Noise with just so many CR LF pairs. */
function noise(length: number, pairs: number, seed = 1) {
  const random = seededRandom(seed)
  const bytes = replaced(random.bytes(length), /\r\n/g, '\rx')
  for (let index = 0; index < pairs; index++)
    bytes.write('\r\n', Math.floor(((index + 0.3) * length) / pairs) + random.below(9))
  return bytes
}

const png = makePng({ width: 24, height: 24 })
const withChunks = (...chunks: Buffer[]) => join(png.subarray(0, -12), ...chunks, png.subarray(-12))

/** One IDAT of stored noise, 255 bytes a row. */
function noisyPng(rows: number, pairs: number, seed?: number) {
  const data = noise(256 * rows, pairs, seed)
  for (let row = 0; row < rows; row++) data[256 * row] = 0
  const header = chunk('IHDR', be32(255, rows), [8, 0, 0, 0, 0])
  return join(png.subarray(0, 8), header, chunk('IDAT', deflateSync(data, { level: 0 })), png.subarray(-12))
}

async function expectRefused(mangled: Buffer, says: RegExp) {
  expect((await inspected(mangled)).problems).toMatchObject([
    { severity: 'error', message: expect.stringMatching(says) },
  ])
  expect((await repaired(mangled)).equals(mangled)).toBe(true)
}

describe.each([
  ['LF', gitToLf],
  ['CR LF', gitToCrLf],
  ['CR LF, and then blindly again', (bytes: Buffer) => blindly(gitToCrLf(bytes))],
])('a PNG that Git converted to %s', (_, convert) => {
  const expectBack = async (original: Buffer) =>
    expect((await repaired(convert(original))).equals(original)).toBe(true)

  test.each([0, 1, 3, 4])('gets %d CRs back in 69 KB of image data', (pairs) =>
    expectBack(noisyPng(270, pairs)),
  )

  test('gets them back in a length, in text of many lines, and in other chunks', () =>
    expectBack(
      withChunks(
        chunk('noIs', noise(3500, 2)),
        chunk('noIs', noise(0x0d0a, 0)),
        chunk('tEXt', 'Comment\0', 'a line\r\n'.repeat(300)),
      ),
    ))

  test('is refused when too many are lost', () =>
    expectRefused(convert(noisyPng(270, 9)), /cannot be restored/))

  test('is refused when a byte changed as well', async () => {
    const damaged = noisyPng(270, 4)
    damaged[5000] ^= 0x40
    await expectRefused(convert(damaged), /cannot be restored/)
  })
})

test('a pair in a CRC, or across its start, comes back', async () => {
  for (const place of [-1, 0, 1, 2]) {
    const [body, field] = [join('noIs', le32(0), '\r'), join('\r', le32(0))]
    for (let value = 0; field.indexOf('\r\n') !== place + 1; value++) {
      body.writeUInt32LE(value, 4)
      field.writeUInt32BE(crc32(body), 1)
    }
    const original = withChunks(chunk('noIs', body.subarray(4)))
    expect(await repaired(gitToLf(original))).toEqual(original)
  }
})

test('wrong placements that match the CRC by chance are told from the right one', async () => {
  // Five CRs have some 2^34 places here, so a few others match as well.
  const original = noisyPng(290, 5, 2)
  const mangled = gitToLf(original)
  expect((await inspected(mangled)).problems[0].fix?.note).toMatch(/Adler-32 and a full decode/)
  expect((await repaired(mangled)).equals(original)).toBe(true)
})

test('a checksum finds one pair of a gzip or ZIP, and more are a guess', async () => {
  for (const pack of [
    (data: Buffer) => gzipSync(data, { level: 0 }),
    (data: Buffer) => makeZip({ data }, { method: 0 }),
  ]) {
    expect(await repaired(gitToCrLf(pack(noise(9000, 1))))).toEqual(pack(noise(9000, 1)))
    expect(await repaired(gitToLf(pack(noise(9000, 1))))).toEqual(pack(noise(9000, 1)))
    const mangled = gitToCrLf(pack(noise(9000, 2)))
    await expectRefused(mangled, /leaves errors/)
    expect((await inspected(mangled)).problems[0].fix?.kind).toBe('guess')
  }
})

describe.each<[string, (data: Buffer) => Buffer]>([
  ['PDF', makePdf],
  [
    'BMP',
    (data) =>
      join('BM', le32(54 + data.length, 0, 54, 40, 100, 30), le16(1, 24), le32(0, 0, 0, 0, 0, 0), data),
  ],
  ['MP4', (data) => join(be32(16), 'ftypisom', be32(0, 8 + data.length), 'mdat', data)],
  [
    'WAV',
    (data) =>
      join(
        'RIFF',
        le32(36 + data.length),
        'WAVEfmt ',
        le32(16),
        le16(1, 1),
        le32(8000, 8000),
        le16(1, 8),
        'data',
        le32(data.length),
        data,
      ),
  ],
])('%s, which has no checksum,', (_, wrap) => {
  test('is restored if its length then holds', async () => {
    expect(await repaired(gitToCrLf(wrap(noise(9000, 0))))).toEqual(wrap(noise(9000, 0)))
    expect(await repaired(blindly(wrap(noise(9000, 2))))).toEqual(wrap(noise(9000, 2)))
  })

  test('is refused if not', () => expectRefused(gitToCrLf(wrap(noise(9000, 1))), /look the same as new ones/))
})

test('a format that says nothing of its length is restored only if its own pairs were converted', async () => {
  const rar = (pairs: number) => join('Rar!\x1a\x07\0', noise(9000, pairs))
  expect(await repaired(blindly(rar(1)))).toEqual(rar(1))
  await expectRefused(gitToCrLf(rar(1)), /Nothing confirms/)
})

test('a file too large to hold in memory is proved all the same', async () => {
  const data = Buffer.concat([noise(9000, 1), Buffer.alloc(17 << 20, 'x')])
  const original = gzipSync(data, { level: 0 })
  expect((await repaired(blindly(original))).equals(original)).toBe(true)
  await expectRefused(gitToCrLf(original), /leaves errors/)
})

describe('a JPEG that decodes with or without a CR', () => {
  // Each block is a byte that steps the brightness up or down by 57 or 58. CR LF is one block too, with a ripple.
  const [up57, down57, up58, down58, rippledDown57] = ['\x72', '\x0c', '\x74', '\n', '\r\n']
  const jpegOf = (rows: string[], blocksPerRow: number) =>
    join(
      [0xff, 0xd8],
      jpegSegment(0xfe, 'A line\n'),
      jpegSegment(0xdb, [0], Buffer.alloc(64, 4)),
      jpegSegment(0xc0, [8], be16(8 * rows.length, 8 * blocksPerRow), [1, 1, 0x11, 0]),
      jpegSegment(0xc4, [0, 1], Buffer.alloc(15), [6], [0x10, 1, 1], Buffer.alloc(14), [0, 6]),
      jpegSegment(0xda, [1, 1, 0, 0, 63, 0]),
      ...rows,
      [0xff, 0xd9],
    )
  const stripes = (down57 + up57).repeat(8)
  const stripesWith = (two: string) => jpegOf([stripes, two + stripes.slice(2), stripes, stripes], 16)

  test('comes back if a CR would leave a seam', async () => {
    const original = stripesWith(down58 + up58)
    expect(await repaired(gitToCrLf(original))).toEqual(original)
  })

  test('is refused if it has a seam without one, unless every LF was converted', async () => {
    const original = stripesWith(rippledDown57 + up57)
    expect(await problemsOf(gitToLf(original))).toEqual([])
    await expectRefused(gitToCrLf(original), /Nothing confirms/)
    expect(await repaired(blindly(original))).toEqual(original)
  })

  test('is refused if there are many places at which no seam would show', () =>
    expectRefused(gitToCrLf(jpegOf([(down58 + up58).repeat(20)], 40)), /Nothing confirms/))
})
