import { existsSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { spool } from '@core/files/spool'
import { joinJob } from '@core/formats/png/jobs'
import { runJob } from '@core/jobs/run-job'
import {
  chunk,
  chunksOf,
  findChunk,
  iend,
  imageStream,
  makeApng,
  makePng,
  overwritten,
  plte,
  pngOf,
  u16,
  u32,
  withBadCrc,
} from '../../support/png'
import { expectSound, referencePixels, visible } from '../../support/png-checks'
import { bytescope, bytesOf, scratch } from '../../support/unit'

async function join(pngs: Buffer[], delays: number[] = [], plays = 0) {
  const inputs = pngs.map((_, index) => ({ name: `${index}.png`, delayMs: delays[index] ?? 100 }))
  const sources = pngs.map((png) => Content.fromBytes(png))
  return bytesOf((await spool((fd) => runJob(joinJob, { sources, inputs, plays, fd }))).content)
}

/** Each full-size frame as a still PNG, for a decoder that knows no animation. */
function stillsOf(apng: Buffer) {
  const chunks = chunksOf(apng)
  const shared = chunks
    .filter(({ type }) => ['IHDR', 'PLTE', 'tRNS'].includes(type))
    .map(({ bytes }) => bytes)
  const frames: Buffer[][] = []
  for (const { type, data } of chunks) {
    if (type === 'fcTL') frames.push([])
    else if (type === 'IDAT' || type === 'fdAT')
      frames.at(-1)!.push(chunk('IDAT', data.subarray(type === 'IDAT' ? 0 : 4)))
  }
  return frames.map((data) => pngOf(...shared, ...data, iend))
}

const seen = (png: Buffer) => visible(referencePixels(png))
const delaysOf = (apng: Buffer) =>
  chunksOf(apng).flatMap(({ type, data }) =>
    type === 'fcTL' ? [`${data.readUInt16BE(20)}/${data.readUInt16BE(22)}`] : [],
  )
const paletted = (seed: number, ...more: Buffer[]) =>
  makePng({ colorType: 3, bitDepth: 4, before: [plte(16, seed), ...more] })

describe('joining', () => {
  it.for([
    [
      'frames with many IDATs',
      [makePng({ idatSize: 3 }), makePng({ idatSize: 10, pixel: () => [1, 2, 3, 4] })],
      [8, 6],
    ],
    ['frames with one palette', [paletted(1, chunk('tRNS', [0])), paletted(1, chunk('tRNS', [0]))], [4, 3]],
    ['different palettes', [paletted(1), paletted(2)], [8, 6]],
    [
      'different transparency',
      [makePng({ colorType: 0 }), makePng({ colorType: 0, before: [chunk('tRNS', u16(0))] })],
      [8, 6],
    ],
    [
      'different colour types',
      [
        makePng({ colorType: 0, bitDepth: 1 }),
        makePng({ colorType: 2, interlace: 1 }),
        paletted(3),
        makePng({ colorType: 4 }),
      ],
      [8, 6],
    ],
    ['different depths', [makePng(), makePng({ colorType: 2, bitDepth: 16 })], [16, 6]],
    ['a single frame', [makePng({ colorType: 2 })], [8, 2]],
  ] as const)('keeps the pixels of %s', async ([, pngs, format]) => {
    const apng = await join([...pngs])
    await expectSound(apng)
    expect([apng[24], apng[25]]).toEqual(format)
    expect(stillsOf(apng).map(seen)).toEqual(pngs.map(seen))
  })

  it('copies compressed data where it can', async () => {
    expect(findChunk(await join([makePng(), makePng({ idatSize: 5 })]), 'fdAT').data.subarray(4)).toEqual(
      imageStream(),
    )
  })

  it('writes delays and the loop count', async () => {
    const apng = await join([makePng(), makePng(), makePng()], [0, 65_535, 120_000], 3)
    expect(delaysOf(apng)).toEqual(['0/1000', '65535/1000', '12000/100'])
    expect(findChunk(apng, 'acTL').data).toEqual(u32(3, 3))
  })

  it('takes all frames of an animated input, with their own delays', async () => {
    const red = { pixel: () => [255, 0, 0, 255], delay: 7 }
    const apng = await join([makeApng([{ delay: 5 }, red]), makePng()])
    expect(delaysOf(apng)).toEqual(['5/1000', '7/1000', '100/1000'])
    expect(stillsOf(apng).map(seen)).toEqual([makePng(), makePng(red), makePng()].map(seen))
  })

  it('keeps the colour chunks that all frames share, and passes over bad metadata', async () => {
    const [gamma, density, text] = [
      chunk('gAMA', u32(45_455)),
      chunk('pHYs', u32(1, 1), [0]),
      chunk('tEXt', 'a\0b'),
    ]
    const apng = await join([
      withBadCrc(makePng({ before: [gamma, density, text] }), 'tEXt'),
      makePng({ before: [gamma] }),
    ])
    expect(
      chunksOf(apng)
        .map(({ type }) => type)
        .join(' '),
    ).toBe('IHDR acTL gAMA fcTL IDAT fcTL fdAT IEND')
  })

  it.for([
    [makePng({ width: 9 }), 'All frames must have the same size, but 0.png is 8 × 6 and 1.png is 9 × 6.'],
    [Buffer.from('plain text'), '1.png cannot be a frame. It is not a PNG.'],
    [makePng().subarray(0, 100), '1.png cannot be a frame. The image data ends before'],
    [overwritten(makePng(), 16, u32(2 ** 31 - 1)), 'too large to decode'],
  ] as const)('refuses input %# by name', ([bad, message]) =>
    expect(join([makePng(), bad])).rejects.toThrow(message),
  )
})

describe('the command line', () => {
  it('joins, inspects and repairs', async () => {
    const { file, path } = scratch()
    const frames = [file('a.png', makePng()), file('b.png', paletted(1))]
    expect(
      bytescope(['apng', ...frames, '--delay', '40,60', '--loops', '2', '-o', path('out.png')]).status,
    ).toBe(0)
    const apng = readFileSync(path('out.png'))
    await expectSound(apng)
    expect(delaysOf(apng)).toEqual(['40/1000', '60/1000'])

    const damaged = file('damaged.png', overwritten(apng, 16, u32(3)))
    const inspected = bytescope(['inspect', damaged, '--json'])
    expect(inspected.status).toBe(1)
    expect(JSON.parse(inspected.stdout)).toMatchObject({
      summary: { width: 3, frames: 2, plays: 2 },
      problems: [{ severity: 'error', offset: 16, length: 4 }],
    })
    expect(bytescope(['repair', damaged, '-o', path('fixed.png')])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Restore width 8'),
    })
    expect(readFileSync(path('fixed.png'))).toEqual(apng)
  })

  it.for([
    [['wide.png'], 'a.png is 8 × 6 and wide.png is 9 × 6'],
    [['--delay', 'soon'], '--delay takes a whole number'],
    [['--delay', '1,2'], '2 delays for 1 file'],
  ] as const)('refuses %j and writes nothing', ([more, message]) => {
    const { file, path, folder } = scratch()
    file('a.png', makePng())
    file('wide.png', makePng({ width: 9 }))
    expect(bytescope(['apng', 'a.png', ...more, '-o', 'out.png'], { cwd: folder })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    })
    expect(existsSync(path('out.png'))).toBe(false)
  })
})
