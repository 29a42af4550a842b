import { crc32, deflateRawSync, deflateSync, inflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import {
  bytesOf,
  chunk,
  chunksOf,
  findChunk,
  iend,
  ihdr,
  imageStream,
  makeApng,
  makePng,
  overwritten,
  plte,
  pngOf,
  scanlines,
  signature,
  u32,
  withBadCrc,
} from '../../support/png'
import { changed, check, fieldOf, performed, problemsOf, repaired } from '../../support/png-checks'
import { iccProfile } from '../../support/png-chunks'
import { seededRandom } from '../../support/random'

const random = seededRandom(15)
const indexed = makePng({
  colorType: 3,
  bitDepth: 4,
  before: [chunk('gAMA', u32(45455)), plte(16), chunk('prVt', 'abc')],
  after: [chunk('tEXt', 'A\0b')],
})
const palette = findChunk(indexed, 'PLTE').offset + 8
const flipped = (bytes: Buffer, ...offsets: number[]) =>
  offsets.reduce((so, at) => overwritten(so, at, [so[at] ^ (1 + random.below(255))]), bytes)
const spliced = (bytes: Buffer, at: number, length: number, ...added: number[]) =>
  bytesOf(bytes.subarray(0, at), added, bytes.subarray(at + length))
const kindsOf = async (bytes: Buffer) => (await problemsOf(bytes)).map(({ fix }) => fix?.kind)

async function expectProved(damaged: Buffer, original: Buffer, where?: string) {
  const { bytes, fixed, isReadable } = await repaired(damaged)
  expect([bytes.equals(original), isReadable, [...new Set(fixed.map(({ fix }) => fix.kind))]], where).toEqual(
    [true, true, ['proved']],
  )
}

async function expectLeftAlone(damaged: Buffer) {
  const { bytes, isReadable } = await repaired(damaged)
  expect([bytes.equals(damaged), isReadable]).toEqual([true, false])
}

describe('one byte', () => {
  it.for([
    ['an indexed image', indexed],
    ['an animation', makeApng([{ width: 2, height: 1 }, {}])],
  ] as const)('is restored wherever it was changed in the chunks of %s', async ([, png]) => {
    for (let at = signature.length; at < png.length; at++)
      await expectProved(flipped(png, at), png, `at ${at}`)
  })

  it('is restored when lost from or added to the data or CRC of any chunk', async () => {
    for (const { offset, data, type } of chunksOf(indexed).slice(0, -1))
      for (const at of [0, data.length >> 1, data.length - 1, data.length + 2].map((by) => offset + 8 + by)) {
        await expectProved(spliced(indexed, at, 1), indexed, `lost in ${type} at ${at}`)
        await expectProved(spliced(indexed, at, 0, 0x77), indexed, `added in ${type} at ${at}`)
      }
  })

  it('is restored when lost from or added to IEND, or lost from a type', async () => {
    for (let at = indexed.length - 12; at < indexed.length - 1; at++) {
      await expectProved(spliced(indexed, at, 1), indexed, `lost at ${at}`)
      await expectProved(spliced(indexed, at, 0, 0x77), indexed, `added at ${at}`)
    }
    await expectProved(spliced(indexed, indexed.indexOf('tEXt') + 3, 1), indexed)
  })

  it('is only a guess in a long chunk that nothing else confirms', async () => {
    const png = makePng({ before: [chunk('prVt', random.bytes(100_000))] })
    const damaged = flipped(png, 5000)
    const [{ fix }] = await problemsOf(damaged)
    expect(fix?.kind).toBe('guess')
    expect((await changed(damaged, fix!.change)).equals(png)).toBe(true)
    await expectLeftAlone(damaged)
  })

  it('that suits the CRC by chance is not changed in sound image data', async () => {
    const png = makePng()
    const { offset, data } = findChunk(png, 'IDAT')
    const misleading = crc32(bytesOf('IDAT', flipped(data, 20)))
    await expectProved(overwritten(png, offset + 8 + data.length, u32(misleading)), png)
  })

  it('that was changed on purpose can be kept', async () => {
    const edited = flipped(indexed, palette)
    const kept = await performed(edited, (await fieldOf(edited, 'PLTE/crc')).actions, 'Recompute CRC')
    expect([kept[palette], await problemsOf(kept)]).toEqual([edited[palette], []])
  })
})

describe('a CRC is not overwritten', () => {
  it('over a palette with several changed bytes', async () => {
    const damaged = flipped(indexed, palette + 1, palette + 20, palette + 40)
    expect(await kindsOf(damaged)).toEqual(['guess'])
    await expectLeftAlone(damaged)
  })

  it('over image data that does not inflate rightly', async () => {
    const at = findChunk(indexed, 'IDAT').offset + 12
    await expectLeftAlone(flipped(indexed, at, at + 5, at + 9))
  })

  it('over a wiped stretch, even one that takes the CRC with it', async () => {
    await expectLeftAlone(overwritten(indexed, palette + 30, Buffer.alloc(22)))
    await expectLeftAlone(
      overwritten(makePng({ before: [chunk('prVt', random.bytes(900))] }), 200, Buffer.alloc(512)),
    )
  })

  it("by the fix of an animation's count", async () => {
    const apng = makeApng([{}, {}])
    await expectLeftAlone(overwritten(apng, findChunk(apng, 'acTL').offset + 8, u32(0x1020304, 0x506)))
  })
})

it('recomputes a CRC that is itself what broke, and says where the data is unconfirmed', async () => {
  const at = palette + 48
  await expectProved(overwritten(indexed, at, Buffer.from(indexed.subarray(at, at + 4)).reverse()), indexed)
  const { bytes, fixed } = await repaired(withBadCrc(indexed, 'tEXt'))
  expect(bytes).toEqual(indexed)
  expect(fixed).toMatchObject([
    { fix: { kind: 'salvage', note: expect.stringContaining('Nothing confirms') } },
  ])
})

it('offers to compute a wrong Adler-32 only as a guess', async () => {
  const damaged = pngOf(ihdr(), chunk('IDAT', flipped(imageStream(), imageStream().length - 1)), iend)
  expect(await kindsOf(damaged)).toEqual(['guess'])
  await expectLeftAlone(damaged)
})

it('does not add IEND to image data that is cut between two chunks', () =>
  expectLeftAlone(pngOf(ihdr(), chunk('IDAT', imageStream().subarray(0, 30)))))

describe('carriage returns lost from one long chunk', () => {
  function withReturns(count: number) {
    const picture = {
      width: 130,
      height: 130,
      pixel: () => [...random.bytes(4).map((byte) => (byte === 13 ? 0 : byte))],
    }
    const rows = scanlines(picture).map((byte) => (byte === 13 ? 0 : byte))
    for (let pair = 1; pair <= count; pair++) rows.set([13, 10], 521 * 9 * pair + 7)
    const original = pngOf(ihdr(picture), chunk('IDAT', deflateSync(rows, { level: 0 })), iend)
    return [bytesOf(original.toString('latin1').replaceAll('\r\n', '\n')), original] as const
  }

  it.for([1, 3, 4])('are put back if there are %d', (count) => expectProved(...withReturns(count)))
  it('leave even the signature alone if there are too many', () => expectLeftAlone(withReturns(13)[0]))
})

it.for([deflateRawSync, deflateSync])(
  "reads the profile in Apple's variant, and exports it as zlib (%#)",
  async (pack) => {
    const profile = iccProfile()
    const apple = pngOf(
      chunk('CgBI', u32(0x50002006)),
      ihdr(),
      chunk('iCCP', 'Name\0\0', pack(profile)),
      chunk('IDAT', deflateRawSync(scanlines())),
      iend,
    )
    const { problems, actions } = await check(apple)
    expect(problems).toMatchObject([{ severity: 'warning', message: expect.stringContaining('CgBI') }])
    expect(await performed(apple, (await fieldOf(apple, 'iCCP')).actions, 'Open ICC Profile')).toEqual(
      profile,
    )
    const standard = await performed(apple, actions, 'Open Picture as a New PNG')
    expect(inflateSync(findChunk(standard, 'iCCP').data.subarray(6))).toEqual(profile)
  },
)
