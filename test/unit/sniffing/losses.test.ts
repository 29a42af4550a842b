import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { iconv } from '@core/text/iconv'
import { isAutomatic } from '@shared/structure'
import { join, le16, le32, makeGif, makeJpeg, makeZip } from '../../support/formats'
import { inspected, problemsOf, repaired, soundFiles } from '../../support/inspecting'
import { chunk, makePng, withBadCrc } from '../../support/png'
import { seededRandom } from '../../support/random'
import { asciiStl, binaryStl, torus } from '../../support/stl'

const noise = (length: number) => seededRandom(length).bytes(length)
const small = makePng({ width: 24, height: 24 })
const withChunk = (...data: Buffer[]) =>
  join(small.subarray(0, -12), chunk('noIs', ...data), small.subarray(-12))
const wavOf = (data: Buffer) =>
  join(
    'RIFF',
    le32(36 + data.length),
    'WAVEfmt ',
    le32(16),
    le16(1, 1),
    le32(8000, 16000),
    le16(2, 16),
    'data',
    le32(data.length),
    data,
  )

const png = withChunk(noise(6000))
const stl = binaryStl([...torus(24, 12)])
const zip = makeZip({ a: noise(3000), b: noise(3001) })
const noisy = { PNG: png, STL: stl, ZIP: zip, gzip: gzipSync(noise(6000)), WAV: wavOf(noise(6000)) }
const all: Record<string, Buffer> = {
  ...Object.fromEntries(soundFiles.map(({ kind, bytes }) => [kind, bytes])),
  ...noisy,
}

async function expectLost(mangled: Buffer, says: RegExp, kind = '') {
  const { problems } = await inspected(mangled)
  expect.soft(problems[0], kind).toMatchObject({ severity: 'error', message: expect.stringMatching(says) })
  expect
    .soft(
      problems.filter(({ fix }) => isAutomatic(fix)),
      kind,
    )
    .toEqual([])
  expect.soft((await repaired(mangled)).equals(mangled), kind).toBe(true)
}

const redirected = (bytes: Buffer, page: string, encoding: BufferEncoding) =>
  Buffer.from(`\ufeff${iconv.decode(bytes, page).replace(/\r\n|\r|\n/g, '\r\n')}\r\n`, encoding)
const substituted = (bytes: Buffer, lost: RegExp, by: string) =>
  join(bytes.toString('latin1').replace(lost, by))

test.each(['cp437', 'cp850', 'cp866', 'cp1252', 'utf-8'])('a PowerShell redirection in %s', async (page) => {
  for (const [kind, bytes] of Object.entries(all))
    await expectLost(redirected(bytes, page, 'utf16le'), /PowerShell/, kind)
  await expectLost(redirected(png, page, 'utf8'), /a PNG image until PowerShell/)
})

test('zeros saved as spaces', async () => {
  const cases = { ...all, 'a small mesh': binaryStl([...torus(4, 3)]), 'a small PNG': small }
  for (const [kind, bytes] of Object.entries(cases))
    await expectLost(substituted(bytes, /\0/g, ' '), /into a space/, kind)
})

test('a loss under another mangling leaves both alone', () =>
  expectLost(join(substituted(png, /\0/g, ' ').toString('base64')), /base64.*would not help.*into a space/))

test.each([
  ['Windows-1252', /[\x81\x8d\x8f\x90\x9d]/g],
  ['Windows-1250', /[\x81\x83\x88\x90\x98]/g],
  ['ASCII', /[\x80-\xff]/g],
])('"?" for the bytes that %s lacks', async (page, lost) => {
  for (const [kind, bytes] of Object.entries(noisy))
    await expectLost(substituted(bytes, lost, '?'), new RegExp(page), kind)
})

test('a cleared high bit', async () => {
  for (const kind of ['PNG', 'JPEG', 'ZIP', 'gzip', 'WAV'])
    await expectLost(join(all[kind].map((byte) => byte & 0x7f)), /cleared the high bit/, kind)
})

test('a Git LFS pointer', () =>
  expectLost(
    join(
      `version https://git-lfs.github.com/spec/v1\r\noid sha256:${noise(32).toString('hex')}\r\nsize 2048\r\n`,
    ),
    /Git LFS pointer.*2(\.0+)? KiB/,
  ))

describe('zeros', () => {
  const checked = {
    ...{ PNG: png, STL: stl, ZIP: zip, gzip: noisy.gzip },
    JPEG: makeJpeg({ width: 320, height: 320 }),
    GIF: makeGif({ width: 90, height: 90 }),
    'ASCII STL': asciiStl([...torus(6, 4)]),
  }

  test.each(Object.entries(checked))('in place of the end of %s', (_, bytes) =>
    expectLost(Buffer.from(bytes).fill(0, bytes.length >> 1), /The last [\d,]+ bytes are zeros/),
  )

  test.each(Object.entries(checked))('in place of a sector of %s', (_, bytes) =>
    expectLost(Buffer.from(bytes).fill(0, 1024, 2048), /1,024 bytes from 0x400 are whole sectors/),
  )

  test('behind a ZIP are taken off', async () => {
    const padded = join(zip, Buffer.alloc(100_000))
    expect(await problemsOf(padded)).toEqual([expect.stringContaining('zero')])
    expect(await repaired(padded)).toEqual(zip)
  })

  test('of its own, or as padding, do not hide a fault that can be mended', async () => {
    for (const original of [
      withChunk(noise(99), Buffer.alloc(3000), noise(98)),
      join(small, Buffer.alloc(900)),
    ])
      expect((await problemsOf(withBadCrc(original))).join()).not.toMatch(/where data should be/)
    const silent = wavOf(join(noise(2000), Buffer.alloc(4000)))
    expect(await repaired(Buffer.from(silent).fill(0, 4, 8))).toEqual(silent)
  })
})

test('one changed byte or a cut is never taken for one of these', async () => {
  const random = seededRandom(5)
  for (const [kind, bytes] of Object.entries(all)) {
    for (let round = 0; round < 12; round++) {
      const changed = Buffer.from(bytes)
      changed[random.below(bytes.length)] ^= 1 + random.below(255)
      for (const damaged of [changed, bytes.subarray(0, 1 + random.below(bytes.length))])
        expect.soft((await inspected(damaged)).headline, kind).not.toMatch(/mangled|destroyed|zeros/)
    }
  }
})
