import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import riff from '@core/formats/riff/format'
import { unsupervised } from '@core/jobs/job'
import { walk } from '@core/structure/tree/tree-queries'
import {
  exifSegment,
  join,
  jpegSegment,
  le16,
  le32,
  le64,
  makeAvi,
  makeGif,
  makeJpeg,
  makeWav,
  makeWebp,
  riffChunk,
  waveFormat,
} from '../../support/formats'
import { extentOf, inspected, problemsOf, repaired, runTool, treeOf } from '../../support/inspecting'
import { hasTool } from '../../support/unit'

const valueOf = async (parser: string, bytes: Buffer, name: string) =>
  (await treeOf(parser, bytes)).find((field) => field.name === name)?.value

describe.skipIf(!hasTool('convert'))('against ImageMagick', () => {
  const picture = ['-seed', '1', '-size', '301x203', 'plasma:']
  test.each([
    ['jpeg', [...picture, 'jpg:-'], { process: 'baseline', components: 3, scans: 1 }],
    ['jpeg', [...picture, '-interlace', 'JPEG', 'jpg:-'], { process: 'progressive', scans: 10 }],
    ['jpeg', [...picture, '-colorspace', 'CMYK', 'jpg:-'], { components: 4 }],
    ['gif', [...picture, '-interlace', 'GIF', 'gif:-'], { frames: 1, colors: 256 }],
    [
      'gif',
      ['-delay', '5', '-size', '301x203', 'xc:red', 'pattern:checkerboard', '-loop', '0', 'gif:-'],
      { frames: 2, durationMs: 100, loopCount: 0 },
    ],
    ['riff', [...picture, 'webp:-'], { compression: 'lossy' }],
    ['riff', [...picture, '-define', 'webp:lossless=true', 'webp:-'], { compression: 'lossless' }],
  ])('%s from %j', async (parser, args, summary) => {
    const bytes = runTool('convert', args)
    expect(await inspected(bytes)).toMatchObject({
      summary: { width: 301, height: 203, ...summary },
      problems: [],
    })
    expect(await extentOf(parser, join(bytes, bytes))).toBe(bytes.length)
    await treeOf(parser, bytes)
  })

  test('it decodes our own fixtures', () => {
    const sizes = [makeJpeg(), makeGif(), makeWebp()].map((input) =>
      String(runTool('convert', ['-regard-warnings', '-', '-format', '%wx%h', 'info:'], { input })),
    )
    expect(sizes).toEqual(['64x48', '30x20', '5x3'])
  })
})

describe('JPEG', () => {
  test('lists its segments, and reads Exif', async () => {
    const bytes = makeJpeg({ segments: [exifSegment('Pinhole')] })
    const top = (await treeOf('jpeg', bytes)).filter(({ path }) => path.length === 1)
    expect(top.map(({ name }) => name).join(' ')).toBe('SOI APP0 APP1 DQT SOF0 DHT DRI SOS EOI')
    expect(await valueOf('jpeg', bytes, 'Make')).toBe('Pinhole')
    expect((await inspected(bytes)).summary).toMatchObject({
      width: 64,
      height: 48,
      exif: { Make: 'Pinhole' },
    })
  })

  test("a thumbnail's end marker does not end the file, and fill bytes are no problem", async () => {
    const bytes = makeJpeg({ segments: [jpegSegment(0xe2, makeJpeg({ width: 8 })), Buffer.of(0xff, 0xff)] })
    expect(await extentOf('jpeg', join(bytes, 'more'))).toBe(bytes.length)
    expect(await problemsOf(bytes)).toEqual([])
  })

  test('lost image data shows in the restart markers', async () => {
    const bytes = makeJpeg()
    expect(await problemsOf(join(bytes.subarray(0, -50), bytes.subarray(-41)))).toEqual([
      expect.stringContaining('restart marker is out of order'),
    ])
  })

  test('a missing quantisation table is an error', async () => {
    const bytes = makeJpeg()
    bytes[bytes.indexOf('\xff\xdb', 0, 'latin1') + 4] = 1
    expect(await problemsOf(bytes)).toEqual([
      'error: Component 1 needs quantisation table 0, which is not defined.',
    ])
  })

  test('a missing end marker is put back', async () => {
    expect(await repaired(makeJpeg().subarray(0, -2))).toEqual(makeJpeg())
  })
})

describe('GIF', () => {
  test('sums up an animation', async () => {
    expect((await inspected(makeGif({ frames: 3 }))).summary).toEqual({
      width: 30,
      height: 20,
      frames: 3,
      colors: 128,
      durationMs: 210,
      loopCount: 3,
    })
  })

  test('finds an undefined LZW code, and says how far the pixels go', async () => {
    const bytes = makeGif()
    bytes[bytes.length - 4 - 102 + 2] = 250
    expect(await problemsOf(bytes)).toEqual([
      'error: Frame 1 has data that is damaged after 500 of its 600 pixels.',
    ])
  })

  test('data for too many pixels is an error', async () => {
    const bytes = makeGif()
    bytes[bytes.length - 4 - 102 + 9] = 130
    expect(await problemsOf(bytes)).toEqual([expect.stringContaining('more than its 600 pixels')])
  })

  test('a trailer in the place of a block is an error', async () => {
    const bytes = makeGif({ frames: 2 })
    bytes.write(';', bytes.lastIndexOf('21f904', undefined, 'hex'))
    expect(await problemsOf(bytes)).toContainEqual(expect.stringMatching(/^error: .*more of its blocks/))
  })

  test('a file that is cut before its first frame gets no trailer', async () => {
    const bytes = makeGif().subarray(0, 13 + 384)
    expect(await repaired(bytes)).toEqual(bytes)
  })

  test('a missing trailer is put back', async () => {
    expect(await repaired(makeGif().subarray(0, -1))).toEqual(makeGif())
  })
})

describe('RIFF', () => {
  test('sums up each form', async () => {
    expect(await inspected(makeWav())).toMatchObject({
      headline: '8 kHz, mono, 0.25 s',
      summary: { codec: 'PCM', bitsPerSample: 16 },
    })
    expect(await valueOf('riff', makeWav(), 'INAM')).toBe('Hiss')
    expect((await inspected(makeAvi(2000))).headline).toBe('16 × 9, 1:20')
    expect((await inspected(makeWebp())).headline).toBe('5 × 3, lossless')
  })

  test("a WebP's Exif is checked, and a value that two tags share is shown for both", async () => {
    const entry = (tag: number, offset: number) => join(le16(tag, 2), le32(6, offset))
    const webp = (modelOffset: number) => {
      const exif = join(
        'II*\0',
        le32(8),
        le16(2),
        entry(0x10f, 38),
        entry(0x110, modelOffset),
        le32(0),
        'Acme!\0',
      )
      return riffChunk('RIFF', 'WEBP', makeWebp().subarray(12), riffChunk('EXIF', exif))
    }
    expect(await problemsOf(webp(39))).toEqual([expect.stringMatching(/^warning: .* tag Model .* runs past/)])
    expect(await problemsOf(webp(38))).toEqual([])
    const fields = [...walk(await riff.fields(Content.fromBytes(webp(38)), unsupervised))]
    expect(fields.slice(-2)).toMatchObject(
      ['Make', 'Model'].map((name) => ({ name, offset: webp(38).length - 6, value: 'Acme!' })),
    )
  })

  test('the samples are found after any number of other kinds of chunk', async () => {
    const others = Array.from({ length: 300 }, (_, index) => riffChunk(String(1000 + index)))
    expect(
      await problemsOf(riffChunk('RIFF', 'WAVE', waveFormat(), ...others, riffChunk('data', 'ab'))),
    ).toEqual([])
  })

  test("a WebP's image headers are held against their chunk and their canvas", async () => {
    const lossy = (tag: number[]) => riffChunk('VP8 ', tag, [0x9d, 1, 0x2a], le16(5, 3), Buffer.alloc(20))
    const canvas = (width: number) => riffChunk('VP8X', [0, 0, 0, 0, width - 1, 0, 0, 2, 0, 0])
    const problems = (...chunks: Buffer[]) => problemsOf(riffChunk('RIFF', 'WEBP', ...chunks))
    expect(await problems(canvas(5), lossy([0x10, 1, 0]))).toEqual([])
    expect(await problems(canvas(6), lossy([0x10, 1, 0]))).toEqual([expect.stringContaining('its canvas')])
    for (const tag of [
      [0x11, 1, 0],
      [0x10, 1, 1],
    ])
      expect(await problems(lossy(tag))).toEqual([expect.stringContaining('frame tag')])
  })

  test('only a recording has its size cut to fit', async () => {
    const webp = makeWebp()
    const damaged = join(webp.subarray(0, 9), webp.subarray(10))
    expect(await repaired(damaged)).toEqual(damaged)
  })

  const wave = riffChunk('RIFF', 'WAVE', waveFormat(), riffChunk('data', Buffer.alloc(1000, 1)))
  test.each([
    [0, 0],
    [36, 0],
    [1020, 1000],
    [0xffffffff, 0xffffffff],
    [0x7fffffff, 0x7fffff00],
  ])('a recording left with the sizes %d and %d is repaired', async (riffSize, dataSize) => {
    const bytes = join('RIFF', le32(riffSize), wave.subarray(8, 40), le32(dataSize), wave.subarray(44))
    expect(await repaired(bytes)).toEqual(wave)
  })

  test('RF64 takes its sizes from ds64', async () => {
    const sizes = riffChunk('ds64', le64(wave.length + 28, 1000, 500), le32(0))
    const bytes = join(
      'RF64',
      le32(0xffffffff),
      'WAVE',
      sizes,
      waveFormat(),
      'data',
      le32(0xffffffff),
      wave.subarray(44),
    )
    expect(await inspected(bytes)).toMatchObject({ summary: { seconds: 0.063 }, problems: [] })
    expect(await extentOf('riff', join(bytes, 'more'))).toBe(bytes.length)
  })

  test('a missing chunk is an error, and lists nested without end do no harm', async () => {
    let nested = riffChunk('JUNK', 'x')
    for (let depth = 0; depth < 500; depth++) nested = riffChunk('LIST', 'deep', nested)
    const bytes = riffChunk('RIFF', 'WAVE', waveFormat(), nested)
    expect(await problemsOf(bytes)).toEqual(['error: The "data" chunk is missing.'])
    expect(Math.max(...(await treeOf('riff', bytes)).map(({ path }) => path.length))).toBeLessThan(16)
  })
})
