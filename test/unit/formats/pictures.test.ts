import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { join, le16, le32, makeJpeg, exifSegment } from '../../support/formats'
import {
  changed,
  edited,
  extentOf,
  inspected,
  mended,
  problemsOf,
  runTool,
  treeOf,
} from '../../support/inspecting'
import { makeBmp, makeTiff } from '../../support/media'
import { hasTool, scratch } from '../../support/unit'

describe('TIFF', () => {
  test
    .runIf(hasTool('tiffcp'))
    .each(['-c lzw -r 8', '-8 -B -c zip', '-t -w 16 -l 16 -c packbits', '-8 -c jpeg -r 16'])(
    'finds the pieces that libtiff lists, after tiffcp %s',
    async (options) => {
      const cwd = scratch().folder
      writeFileSync(`${cwd}/in.tif`, makeTiff({ pages: 2 }))
      runTool('tiffcp', [...options.split(' '), 'in.tif', 'out.tif'], { cwd })
      const bytes = readFileSync(`${cwd}/out.tif`)
      expect(await inspected(bytes)).toMatchObject({
        summary: { width: 50, height: 50, images: 2, bigTiff: options.includes('-8') },
        problems: [],
      })
      const listed = [
        ...String(runTool('tiffinfo', ['-s', 'out.tif'], { cwd })).matchAll(/\[ *(\d+), *(\d+)\]/g),
      ]
      const pieces = (await treeOf('tiff', bytes)).filter(({ name }) => /^(strip|tile) \d/.test(name))
      expect(pieces.length).toBeGreaterThan(1)
      expect(pieces.map(({ offset, length }) => [offset, length])).toEqual(
        listed.map((row) => row.slice(1).map(Number)),
      )
      expect(await extentOf('tiff', join(bytes, 'more'))).toBe(bytes.length)
    },
  )

  test('a loop of pages ends, and a strip past the end is an error', async () => {
    const bytes = makeTiff()
    expect(
      await problemsOf(await edited('tiff', bytes, 'nextIfdOffset', String(bytes.readUInt32LE(4)))),
    ).toEqual([expect.stringMatching(/^error: .*makes a loop/)])
    expect(await problemsOf(changed(bytes, bytes.length - 2, 1))).toEqual([
      expect.stringMatching(/^error: .*harms 1 of its 2 strips/),
    ])
  })

  test('a value is edited in place, and held against the strips', async () => {
    expect(await inspected(await edited('tiff', makeTiff(), 'value', '60'))).toMatchObject({
      summary: { width: 60 },
      problems: [{ message: expect.stringContaining('The pixels of IFD0 need') }],
    })
  })

  test("a JPEG's Exif block is not carved", async () => {
    const jpeg = makeJpeg({ segments: [exifSegment('Maker')] })
    expect(await extentOf('tiff', jpeg.subarray(jpeg.indexOf('II*')))).toBeNull()
  })
})

describe('BMP', () => {
  test.runIf(hasTool('mogrify')).each([
    ['bmp', [], 24],
    ['bmp2', [], 24],
    ['bmp3', ['-colors', '200', '-compress', 'RLE'], 8],
    ['bmp3', ['-monochrome'], 1],
    ['bmp', ['-alpha', 'set'], 32],
  ])("reads ImageMagick's %s %j", async (kind, options, bitsPerPixel) => {
    const bytes = runTool('convert', ['bmp:-', ...options, `${kind}:-`], { input: makeBmp(31, 9) })
    expect(await inspected(bytes)).toMatchObject({
      summary: { width: 31, height: 9, bitsPerPixel },
      problems: [],
    })
    expect(await extentOf('bmp', join(bytes, 'more'))).toBe(bytes.length)
    expect(await problemsOf(bytes.subarray(0, -9))).toEqual([
      expect.stringMatching(/^error: The file is truncated/),
    ])
    await treeOf('bmp', bytes)
  })

  test('the bottom row comes first, and blue before red', async () => {
    const fields = await treeOf('bmp', join(makeBmp(1, 2).subarray(0, 54), [1, 2, 3, 0, 4, 5, 6, 0]))
    expect(
      fields
        .filter(({ name, swatch }) => swatch ?? name.startsWith('Row'))
        .map(({ name, swatch }) => swatch ?? name),
    ).toEqual(['Row 1', '#030201', 'Row 0', '#060504'])
  })

  test('the size is corrected only if the picture fills the file', async () => {
    const bytes = makeBmp()
    expect(await mended(changed(bytes, 3, 0x40))).toMatchObject({ bytes, kinds: ['proved'], remaining: [] })
    for (const damaged of [bytes.subarray(0, -5), changed(bytes, 22, 2)])
      expect((await mended(damaged)).kinds).toEqual([])
  })

  test('a run outside the picture is found', async () => {
    const header = join('BM', le32(62, 0, 58, 40, 2, 1), le16(1, 8), le32(1, 4, 0, 0, 1, 0, 0))
    expect(await problemsOf(join(header, [2, 0, 0, 1]))).toEqual([])
    expect(await problemsOf(join(header, [9, 0, 0, 1]))).toEqual([
      expect.stringContaining('outside the picture'),
    ])
  })
})
