import { constants, deflateRawSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import format from '@core/formats/png/format'
import { readSignature } from '@core/formats/png/signature'
import { unsupervised } from '@core/jobs/job'
import { CancelledError, UserError } from '@shared/errors'
import { isAutomatic } from '@shared/structure'
import {
  bytesOf,
  chunk,
  chunksOf,
  fctl,
  idat,
  iend,
  ihdr,
  makeApng,
  makePng,
  overwritten,
  pngOf,
  signature,
  u32,
  withBadCrc,
} from '../../support/png'
import {
  allOf,
  check,
  expectTiling,
  fieldOf,
  performed,
  pictureOf,
  problemsOf,
  repaired,
  treeOf,
} from '../../support/png-checks'
import { everyChunk, exifBlock } from '../../support/png-chunks'
import { mutate, seededRandom } from '../../support/random'

async function exercise(bytes: Buffer, withRepair: boolean) {
  expectTiling(await treeOf(bytes), 0, bytes.length)
  for (const { offset, length, message } of await problemsOf(bytes))
    if (offset < 0 || offset + length > bytes.length || /undefined|NaN/.test(message))
      throw new Error(`Bad problem: ${message}`)
  try {
    const picture = pictureOf(bytes)
    // A mutated size is often just under the limit, and would only cost time.
    if (picture.header.width * picture.header.height < 1e6)
      for (const frame of [null, ...picture.frames.keys()]) await picture.decode(frame, unsupervised)
  } catch (error) {
    if (!(error instanceof UserError)) throw error
  }
  if (!withRepair || !readSignature(bytes)) return
  const { remaining, bytes: result } = await repaired(bytes)
  expect(remaining.filter(({ fix }) => isAutomatic(fix))).toEqual([])
  // Only a signature that was too long may shrink.
  expect(result.length).toBeGreaterThanOrEqual(bytes.length - 4)
}

const originals = {
  'every chunk': everyChunk,
  animation: makeApng([{}, { width: 3, height: 2, x: 1, blend: 1, dispose: 2 }, {}]),
  interlaced: makePng({ colorType: 0, bitDepth: 2, interlace: 1, width: 20, height: 20, idatSize: 30 }),
}
const rounds = Number(process.env.BYTESCOPE_MUTATIONS ?? 150)

describe.for(Object.entries(originals))('mutations of %s', ([, original]) => {
  it('never throw, and always tile', { timeout: rounds * 200 }, async () => {
    for (let seed = 0; seed < rounds; seed++) {
      const random = seededRandom(seed)
      // Half keep their framing and CRCs, so that the damage reaches the fields.
      const chunks = chunksOf(original)
      const target = random.pick(chunks)
      const bytes =
        seed % 2
          ? mutate(original, random)
          : pngOf(
              ...chunks.map((each) =>
                each === target ? chunk(each.type, mutate(each.data, random)) : each.bytes,
              ),
            )
      await exercise(bytes, seed % 4 < 2).catch((cause) =>
        Promise.reject(new Error(`Seed ${seed}`, { cause })),
      )
    }
  })
})

it('reports every truncation as an error', async () => {
  const whole = makeApng([{ width: 2, height: 2 }, {}])
  for (let length = 0; length < whole.length; length++) {
    await exercise(whole.subarray(0, length), false)
    expect((await problemsOf(whole.subarray(0, length))).map(({ severity }) => severity)).toContain('error')
  }
})

it('covers mutated Exif', async () => {
  for (let seed = 0; seed < 1000; seed++) {
    const bytes = pngOf(chunk('eXIf', mutate(exifBlock, seededRandom(seed))))
    const tree = await treeOf(bytes)
    expect(() => expectTiling(tree, 0, bytes.length)).not.toThrow()
  }
})

describe('limits', () => {
  const block = deflateRawSync(Buffer.alloc(2 ** 24), { finishFlush: constants.Z_FULL_FLUSH })
  /** A zlib stream of this many times 16 MiB of zeros. */
  const bomb = (blocks: number) => bytesOf([0x78, 0x9c], ...Array<Buffer>(blocks).fill(block), [3, 0], u32(1))
  const messagesOf = async (bytes: Buffer) =>
    (await problemsOf(bytes)).map(({ severity, message }) => `${severity}: ${message}`)

  it('stops inflating a bomb behind a small header', async () => {
    expect(await messagesOf(pngOf(ihdr(), chunk('IDAT', bomb(640)), iend))).toEqual([
      expect.stringMatching(/^error: .*more than 67,109,062 bytes, but 8 × 6/),
    ])
  })

  it('does not inflate a picture past the limit', async () => {
    const png = pngOf(ihdr({ width: 50_000, height: 50_000 }), chunk('IDAT', bomb(640)), iend)
    expect(await messagesOf(png)).toEqual([expect.stringMatching(/^warning: .*not checked.*limit is 2 GiB/)])
    expect(() => pictureOf(png)).toThrow('the limit is 134 megapixels')
    await expect(
      performed(png, (await fieldOf(png, 'IDAT')).actions, 'Open Inflated Image Data'),
    ).rejects.toThrow('limit of 2 GiB')
  })

  it('does not inflate frames that pass the limit together', async () => {
    const size = { width: 16_384, height: 16_384 }
    const frames = Array.from({ length: 17 }, (_, index) =>
      bytesOf(fctl(2 * index, size), chunk('fdAT', u32(2 * index + 1), bomb(65))),
    )
    const png = pngOf(ihdr(size), chunk('acTL', u32(17, 0)), idat(), ...frames, iend)
    expect(await messagesOf(png)).toContainEqual(
      expect.stringMatching(/^warning: .*needs 17 GiB, and the limit is 16 GiB/),
    )
  })

  it('answers a 2^31-wide header', async () => {
    const png = pngOf(ihdr({ width: 2 ** 31 - 1, height: 2 ** 31 - 1 }), idat(), iend)
    expect(await messagesOf(png)).toEqual([
      expect.stringMatching(/^error: The image data inflates to 198 bytes/),
    ])
    expect(() => pictureOf(png)).toThrow('too large to decode')
    expect((await fieldOf(png, 'IHDR/width')).value).toBe('2147483647')
  })

  it('stops inflating bombs in text', async () => {
    const png = makePng({ before: Array<Buffer>(8).fill(chunk('zTXt', 'a\0\0', bomb(8))) })
    expect(await messagesOf(png)).toEqual(Array(8).fill(expect.stringMatching(/^warning: .*limit of 64 MiB/)))
    expect((await fieldOf(png, 'zTXt/text')).edit).toBeUndefined()
  })

  it('pages through a million chunks, and sums up their problems', { timeout: 60_000 }, async () => {
    const bad = overwritten(chunk('prVt'), 8, u32(0))
    const png = makePng({ before: [Buffer.alloc(12e6, chunk('prVt')), Buffer.alloc(12_000, bad)] })
    const tree = await treeOf(png)
    expect(tree.count).toBe(1_001_004)
    expect(tree.slice(999_999, 1_000_000)).toMatchObject([{ name: 'prVt', offset: 33 + 999_997 * 12 }])
    const { problems } = await check(png)
    expect(problems).toHaveLength(21)
    expect(problems[20].message).toContain('979 more places')
  })

  it('gives up on a terabyte of zeros after the signature', async () => {
    const source = Content.concat([Content.fromBytes(signature), Content.repeat(Buffer.of(0), 2 ** 40)])
    expect(allOf(await format.fields(source, unsupervised))).toMatchObject([
      { name: 'Signature' },
      { name: 'Unreadable bytes', length: 2 ** 40 },
    ])
  })

  it('can be cancelled while it inflates', async () => {
    const png = pngOf(ihdr({ width: 4096, height: 4096 }), chunk('IDAT', bomb(4)), iend)
    const progress = (done: number, total: number) => {
      if (done / total > 0.75) throw new CancelledError()
    }
    await expect(format.check(Content.fromBytes(png), { ...unsupervised, progress })).rejects.toThrow(
      CancelledError,
    )
  })
})

describe('the extent', () => {
  const png = makePng({ before: [chunk('prVt', iend)] })
  const random = seededRandom(9)
  const extent = (...parts: Buffer[]) => format.extent!(Content.fromBytes(Buffer.concat(parts)), unsupervised)

  it('ends at IEND', async () => {
    expect(await extent(png, random.bytes(99))).toBe(png.length)
    expect(await extent(withBadCrc(png, 'prVt'))).toBe(png.length)
  })

  it.for([
    ['random data', [signature, random.bytes(5000)]],
    ['random data after IHDR', [signature, ihdr(), random.bytes(5000)]],
    ['a wrong header', [withBadCrc(png, 'IHDR')]],
    ['no image data', [signature, ihdr(), iend]],
    ['a cut file', [png.subarray(0, -1)]],
    ['a cut file that runs into another', [png.subarray(0, -12), png]],
  ] as const)('is null for %s', async ([, parts]) => expect(await extent(...parts)).toBeNull())
})
