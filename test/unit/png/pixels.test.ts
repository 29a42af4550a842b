import { deflateRawSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { frameAtJob, pixelJob, renderJob } from '@core/formats/png/jobs'
import { unsupervised } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import {
  chunk,
  chunksOf,
  fctl,
  iend,
  ihdr,
  imageStream,
  makeApng,
  makePng,
  plte,
  pngOf,
  scanlines,
  u16,
  u32,
  withBadCrc,
  type Frame,
} from '../../support/png'
import {
  check,
  decode,
  eightBit,
  expectSound,
  fieldOf,
  performed,
  pictureOf,
  referencePixels,
  visible,
} from '../../support/png-checks'
import { seededRandom } from '../../support/random'

const depths = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] }
const formats = Object.entries(depths).flatMap(([colorType, all]) =>
  all.flatMap((bitDepth) =>
    [0, 1].map((interlace) => ({ colorType: Number(colorType), bitDepth, interlace })),
  ),
)
const pixelsOf = async (png: Buffer, frame: number | null = null) =>
  eightBit((await decode(png, frame)).raster.samples)

describe('decoding', () => {
  it.for(formats)('agrees with pngjs on %j', async (format) => {
    const key = {
      0: [chunk('tRNS', u16(0))],
      2: [chunk('tRNS', u16(0, 13_331 % 2 ** format.bitDepth, 26_662 % 2 ** format.bitDepth))],
      3: [chunk('tRNS', [9, 200])],
    }
    for (const [width, height] of [
      [1, 1],
      [3, 9],
      [33, 17],
    ]) {
      const png = makePng({ ...format, width, height, idatSize: 50, before: key[format.colorType] })
      expect(visible(await pixelsOf(png))).toEqual(visible(referencePixels(png)))
    }
  })

  it('undoes Paeth in a row longer than the kernel holds', async () => {
    const random = seededRandom(4)
    const png = makePng({
      width: 23_000,
      height: 5,
      colorType: 2,
      pixel: () => [random.below(256), random.below(4), 7],
    })
    expect((await pixelsOf(png)).equals(referencePixels(png))).toBe(true)
  })

  it('streams a picture larger than any one piece', async () => {
    const random = seededRandom(1)
    const png = makePng({
      width: 700,
      height: 500,
      pixel: () => [random.below(256), random.below(256), random.below(256), 255],
    })
    expect(png.length).toBeGreaterThan(2 ** 20)
    expect((await pixelsOf(png)).equals(referencePixels(png))).toBe(true)
  })

  it.for([
    ['a wrong CRC', withBadCrc(makePng({ colorType: 2 }))],
    ['a broken text chunk', makePng({ colorType: 2, before: [chunk('zTXt', 'a\0\0rubbish')] })],
    ['a tRNS of the wrong length', makePng({ colorType: 2, before: [chunk('tRNS', [0])] })],
    [
      'a chunk with a wild length',
      makePng({ colorType: 2, before: [Buffer.concat([u32(1e9), chunk('tEXt', 'a\0b').subarray(4)])] }),
    ],
    [
      'a wrong Adler-32',
      pngOf(
        ihdr({ colorType: 2 }),
        chunk('IDAT', imageStream({ colorType: 2 }).subarray(0, -4), u32(7)),
        iend,
      ),
    ],
  ] as const)('is not hidden by %s', async ([, png]) => {
    expect(await pixelsOf(png)).toEqual(referencePixels(makePng({ colorType: 2 })))
  })

  it('shows the rows that a truncated file has, and saves them as a sound PNG', async () => {
    const random = seededRandom(2)
    const whole = makePng({ width: 50, height: 40, pixel: () => [...random.bytes(4)] })
    const cut = whole.subarray(0, whole.length / 2)
    expect((await decode(cut)).shortfall).toBe('The data holds only 19 of 40 rows.')
    const expected = referencePixels(whole).fill(0, 19 * 50 * 4)
    expect(await pixelsOf(cut)).toEqual(expected)
    const saved = await performed(cut, (await check(cut)).actions, 'Open Picture as a New PNG')
    await expectSound(saved)
    expect(referencePixels(saved)).toEqual(expected)
  })

  it('fills a truncated interlaced picture from its early passes', async () => {
    const random = seededRandom(3)
    const whole = makePng({ width: 64, height: 64, interlace: 1, pixel: () => [...random.bytes(3), 255] })
    const cut = whole.subarray(0, whole.length / 3)
    const [pixels, original] = [await pixelsOf(cut), referencePixels(whole)].map(
      (bytes) => new Uint32Array(Uint8Array.from(bytes).buffer),
    )
    expect((await decode(cut)).shortfall).toBe('The data ends in pass 6 of 7.')
    expect([pixels[1], pixels[65], pixels[64 * 64 - 1]]).toEqual([
      original[1],
      original[1],
      original[62 * 64 + 62],
    ])
  })

  it("undoes Apple's byte order and premultiplied alpha", async () => {
    const stored = { width: 1, height: 1, pixel: () => [10, 20, 51, 51] }
    const apple = pngOf(
      chunk('CgBI', u32(0)),
      ihdr(stored),
      chunk('IDAT', deflateRawSync(scanlines(stored))),
      iend,
    )
    expect([...(await pixelsOf(apple))]).toEqual([255, 100, 50, 51])
  })
})

describe('an animation', () => {
  /** The specification's steps, one pixel at a time. */
  function naiveFrames(
    frames: Required<Pick<Frame, 'x' | 'y' | 'width' | 'height' | 'blend' | 'dispose' | 'pixel'>>[],
  ) {
    let canvas = Array.from({ length: 48 }, () => [0, 0, 0, 0])
    return frames.map((frame) => {
      const inside = (at: number) =>
        at % 8 >= frame.x &&
        at % 8 < frame.x + frame.width &&
        at >> 3 >= frame.y &&
        at >> 3 < frame.y + frame.height
      const drawn = canvas.map((below, at) => {
        if (!inside(at)) return below
        const above = frame.pixel((at % 8) - frame.x, (at >> 3) - frame.y)
        const [top, bottom] = [above[3] / 255, (below[3] / 255) * (1 - above[3] / 255)]
        if (frame.blend === 0 || top === 0) return frame.blend === 0 ? above : below
        return [
          ...[0, 1, 2].map((c) => (above[c] * top + below[c] * bottom) / (top + bottom)),
          255 * (top + bottom),
        ].map(Math.round)
      })
      if (frame.dispose !== 2)
        canvas = drawn.map((pixel, at) => (frame.dispose === 1 && inside(at) ? [0, 0, 0, 0] : pixel))
      return drawn.flat()
    })
  }

  it.for([1, 2, 3, 4, 5, 6])('is composed as a naive model does it, in any order (seed %i)', async (seed) => {
    const random = seededRandom(seed)
    const frames = Array.from({ length: 12 }, (_, index) => {
      const full = index === 0 || random.below(3) === 0
      const [x, y] = full ? [0, 0] : [random.below(8), random.below(6)]
      const [width, height] = full ? [8, 6] : [1 + random.below(8 - x), 1 + random.below(6 - y)]
      const colors = Array.from({ length: 48 }, () => [...random.bytes(3), random.pick([0, 255, 90])])
      return {
        x,
        y,
        width,
        height,
        blend: random.below(2),
        dispose: random.below(3),
        pixel: (x: number, y: number) => colors[y * 8 + x],
      }
    })
    const expected = naiveFrames(frames)
    const picture = pictureOf(makeApng(frames))
    for (const index of [...frames.keys(), ...frames.map(() => random.below(12))]) {
      const { samples } = (await picture.decode(index, unsupervised)).raster
      expect(
        Math.max(...expected[index].map((value, at) => Math.abs(value - samples[at]))),
      ).toBeLessThanOrEqual(1)
    }
  })

  it('opens a frame with all 16 bits', async () => {
    const deep = makeApng([{ bitDepth: 16 }])
    const frame = await performed(deep, (await fieldOf(deep, 'fcTL')).actions, 'Open Frame as a PNG')
    await expectSound(frame)
    expect((await decode(frame)).raster.samples).toEqual((await decode(deep)).raster.samples)
    expect(referencePixels(frame)).toEqual(referencePixels(deep))
  })

  it('links bytes to frames', async () => {
    const hidden = makePng({
      before: [chunk('acTL', u32(1, 0))],
      after: [fctl(0), chunk('fdAT', u32(1), imageStream())],
    })
    const framesOf = (png: Buffer) =>
      Promise.all(
        chunksOf(png).map(({ offset }) =>
          runJob(frameAtJob, { source: Content.fromBytes(png), offset: offset + 5 }),
        ),
      )
    const [first, second] = [{ frame: 0 }, { frame: 1 }]
    expect(await framesOf(makeApng([{}, {}]))).toEqual([null, null, first, first, second, second, null])
    expect(await framesOf(hidden)).toEqual([null, null, { frame: null }, first, first, null])
  })
})

describe('the preview', () => {
  const valueIn = async (png: Buffer, x = 0) =>
    (await runJob(pixelJob, { source: Content.fromBytes(png), frame: null, x, y: 0 }))?.samples
      .map(({ name, value }) => name + value)
      .join(' ')

  it('gives pixel values as the file stores them', async () => {
    expect(await valueIn(makePng({ bitDepth: 16, pixel: () => [1, 2, 65_535, 4] }))).toBe('R1 G2 B65535 A4')
    expect(await valueIn(makePng({ colorType: 0, bitDepth: 2, pixel: () => [2] }))).toBe('Y2')
    expect(await valueIn(makePng({ colorType: 3, before: [plte(2)], pixel: () => [1] }))).toBe(
      'index1 R111 G148 B185',
    )
    expect(await valueIn(makePng(), 8)).toBeUndefined()
  })

  it('reduces a region without the colour of hidden pixels', async () => {
    const source = Content.fromBytes(
      makePng({ pixel: (x) => (x % 2 ? [255, 0, 0, 0] : [0, 0, 10 * x, 255]) }),
    )
    const { pixels, step } = await runJob(renderJob, {
      source,
      frame: null,
      region: { x: 4, y: 4, width: 99, height: 99 },
      mostPixels: 2,
    })
    expect([step, ...pixels]).toEqual([2, 0, 0, 40, 128, 0, 0, 60, 128])
  })
})
