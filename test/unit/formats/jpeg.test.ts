import { spawnSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import jpeg from '@core/formats/jpeg/format'
import { repair } from '@core/inspection/repair'
import { unsupervised } from '@core/jobs/job'
import { join, jpegSegment, le16, le32, makeJpeg } from '../../support/formats'
import { extentOf, inspected, opened, problemsOf, repaired, runTool, treeOf } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { bytesOf, hasTool, scratch } from '../../support/unit'

const checked = async (bytes: Buffer) => (await jpeg.check(Content.fromBytes(bytes), unsupervised)).problems
const hasError = async (bytes: Buffer) => (await checked(bytes)).some(({ severity }) => severity === 'error')
const scanStart = (bytes: Buffer) => {
  const marker = bytes.indexOf('ffda', 0, 'hex')
  return marker + 2 + bytes.readUInt16BE(marker + 2)
}

/** Waves, a flat corner and some noise, so that blocks of every kind occur. */
function pixmap(width: number, height: number) {
  const pixels = seededRandom(1)
    .bytes(3 * width * height)
    .map((noise, index) => {
      const [x, y] = [Math.floor(index / 3) % width, Math.floor(index / 3 / width)]
      if (x < width / 3 && y < height / 2) return 200
      return 100 + 70 * Math.sin(x / 9 + (index % 3)) * Math.cos(y / 13) + (noise * x) / width / 4
    })
  return join(`P6\n${width} ${height}\n255\n`, pixels)
}

describe.skipIf(!hasTool('djpeg'))('against libjpeg', () => {
  const encoded = (flags: string, width = 149, height = 83) =>
    runTool('cjpeg', flags.split(' ').filter(Boolean), { input: pixmap(width, height) })
  /** Its status is 2 after a warning. */
  const djpeg = (input: Buffer) => spawnSync('djpeg', ['-nosmooth'], { input })
  const kinds = [
    '',
    '-optimize -quality 98 -sample 1x1',
    '-restart 3B -sample 2x1',
    '-progressive',
    '-progressive -restart 1 -quality 95',
  ]

  test.each([
    ...kinds,
    '-grayscale -sample 2x2',
    '-sample 4x2',
    '-sample 3x1 -progressive',
    '-quality 2 -baseline',
    '-rgb',
  ])('cjpeg %s is sound at any size, and its end marker is proved', async (flags) => {
    for (const [width, height] of [
      [1, 1],
      [32, 17],
      [600, 333],
    ]) {
      const bytes = encoded(flags, width, height)
      expect(await checked(bytes)).toEqual([])
      for (const lost of [1, 2])
        expect(await checked(bytes.subarray(0, -lost))).toMatchObject([{ fix: { kind: 'proved' } }])
    }
  })

  test('a scan for each component is sound, and one that is left out is missed', async () => {
    const bytes = encoded(`-scans ${scratch().file('scans', '0; 1; 2;')}`)
    expect(await checked(bytes)).toEqual([])
    const short = join(bytes.subarray(0, bytes.lastIndexOf('ffda', undefined, 'hex')), [0xff, 0xd9])
    expect(await problemsOf(short)).toEqual(['error: The image ends before any scan of component 3.'])
  })

  test('a Motion JPEG frame, which has no Huffman tables, is decoded with the standard ones', async () => {
    const bytes = encoded('-quality 100', 600, 333)
    const [tables, scan] = ['ffc4', 'ffda'].map((marker) => bytes.indexOf(marker, 0, 'hex'))
    expect(await checked(join(bytes.subarray(0, tables), bytes.subarray(scan)))).toEqual([])
  })

  test('arithmetic coding is said not to be decoded, and its end marker is only a guess', async () => {
    const bytes = encoded('-arithmetic')
    expect(await problemsOf(bytes)).toEqual([expect.stringMatching(/^info: .*not decoded.*arithmetic/)])
    expect((await checked(bytes.subarray(0, -2))).at(-1)?.fix?.kind).toBe('guess')
  })

  test.each(kinds)(
    'cjpeg %s: all damage that djpeg notices is found, never before its place',
    async (flags) => {
      const bytes = encoded(flags)
      const start = scanStart(bytes)
      let noticed = 0
      for (let seed = 0; seed < Number(process.env.MUTATIONS ?? 40); seed++) {
        const random = seededRandom(seed)
        const at = start + random.below(bytes.length - start - 70)
        const [length, inserted] = random.pick([
          [1, random.bytes(1)],
          [1, []],
          [0, random.bytes(1)],
          [64, Buffer.alloc(64)],
        ] as [number, Buffer | number[]][])
        const damaged = join(bytes.subarray(0, at), inserted, bytes.subarray(at + length))
        if (djpeg(damaged).status === 0) continue
        noticed++
        const [first] = await checked(damaged)
        expect(first, `seed ${seed}`).toBeDefined()
        expect(first.offset + first.length + 2, `seed ${seed}`).toBeGreaterThanOrEqual(at)
      }
      expect(noticed).toBeGreaterThan(10)
    },
  )

  test.each(kinds)(
    'cjpeg %s: a cut picture is salvaged, and djpeg opens it without a warning',
    async (flags) => {
      const bytes = encoded(flags)
      const pixels = djpeg(bytes).stdout
      let salvaged = 0
      for (let length = scanStart(bytes); length < bytes.length - 2; length += Math.ceil(bytes.length / 15)) {
        const { content, fixed, remaining } = await repair({
          source: Content.fromBytes(bytes.subarray(0, length)),
        })
        if (remaining.length > 0) {
          expect(fixed, `at ${length}`).toEqual([])
          continue
        }
        salvaged++
        const { status, stdout } = djpeg(bytesOf(content))
        expect([status, fixed[0].fix?.kind], `at ${length}`).toEqual([0, 'salvage'])
        const firstLost = /picture's rows (\d+)/.exec(fixed[0].fix!.note)?.[1]
        const kept = pixels.length - 3 * 149 * (84 - Number(firstLost ?? 1))
        expect(stdout.subarray(0, kept).equals(pixels.subarray(0, kept))).toBe(true)
      }
      expect(salvaged).toBeGreaterThan(10)
    },
  )

  test('a tail of zeros never passes for the rest of the picture', async () => {
    const bytes = encoded('')
    for (const zeros of [3, 4, 9, 100, 2000]) {
      const damaged = Buffer.from(bytes).fill(0, bytes.length - zeros)
      expect(await checked(damaged)).toContainEqual(
        expect.objectContaining({ message: expect.stringContaining('zero'), severity: 'error' }),
      )
      expect(await repaired(damaged)).toEqual(damaged)
    }
    expect(await repaired(Buffer.from(bytes).fill(0, bytes.length - 2))).toEqual(bytes)
  })
})

describe('coded data', () => {
  const bytes = makeJpeg()
  const withByte = (offset: number, value: number) => Buffer.from(bytes).fill(value, offset, offset + 1)
  const beforeEnd = (extra: number[]) => join(bytes.subarray(0, -2), extra, bytes.subarray(-2))

  test('a code that the table lacks is found at its byte', async () => {
    const offset = scanStart(bytes) + 3 * 20
    const long = join(bytes.subarray(0, offset), [0x80, 1, 2], bytes.subarray(offset + 1))
    expect(await checked(long)).toMatchObject([
      { offset, message: expect.stringMatching(/table lacks, after 20 of its 48 blocks, at row 17 of 48/) },
    ])
  })

  test('the frame must have as many blocks as the data', async () => {
    const height = bytes.indexOf('ffc0', 0, 'hex') + 6
    expect(await problemsOf(withByte(height, 56))).toEqual([
      expect.stringContaining('runs out after 48 of its 56'),
    ])
    expect(await problemsOf(withByte(height, 40))).toEqual([
      expect.stringContaining('more than its 40 blocks'),
    ])
    const unstated = withByte(height, 0)
    expect(await hasError(unstated)).toBe(true)
    expect(await checked(join(unstated.subarray(0, -2), jpegSegment(0xdc, [0, 48]), [0xff, 0xd9]))).toEqual(
      [],
    )
  })

  test('what writers leave before the end marker is no error, but other bytes are', async () => {
    expect(await checked(beforeEnd([0xff, 0xd7]))).toEqual([])
    expect(await checked(beforeEnd([0xff, 0xff]))).toEqual([])
    expect(await checked(beforeEnd([0, 0, 0]))).toMatchObject([{ severity: 'warning', length: 3 }])
    expect(await hasError(beforeEnd([0x12]))).toBe(true)
  })

  test('a byte added to a table is an error, and a few after a comment become fill bytes', async () => {
    expect(await hasError(join(bytes.subarray(0, 40), [7], bytes.subarray(40)))).toBe(true)
    const withStray = (...stray: number[]) =>
      makeJpeg({ segments: [jpegSegment(0xfe, 'hi'), Buffer.from(stray)] })
    expect(await checked(withStray(7, 8))).toMatchObject([{ severity: 'warning', fix: { kind: 'salvage' } }])
    expect(await repaired(withStray(7, 8))).toEqual(withStray(0xff, 0xff))
    expect(await repaired(beforeEnd([0, 0]))).toEqual(beforeEnd([0xff, 0xff]))
  })

  test("JFIF's version is corrected", async () => {
    expect(await repaired(withByte(11, 0x41))).toEqual(bytes)
  })

  test('a sequential scan that names no coefficients is corrected', async () => {
    expect(await repaired(withByte(scanStart(bytes) - 2, 0))).toEqual(bytes)
  })

  test('an end marker that lost or changed its first byte is put right', async () => {
    expect(await repaired(withByte(bytes.length - 2, 0x12))).toEqual(bytes)
    expect(await repaired(join(bytes.subarray(0, -2), [0xd9]))).toEqual(bytes)
  })
})

describe('what phones append', () => {
  const picture = makeJpeg()
  const box = (type: string, body: Buffer | string) => join(le32(8 + body.length).reverse(), type, body)
  const video = join(box('ftyp', 'mp42\0\0\0\0'), box('mdat', seededRandom(1).bytes(5000)), box('moov', 'x'))

  function samsung(contents: Record<string, Buffer | string>) {
    const blocks = Object.entries(contents).map(([name, data]) =>
      join(le16(0, 0xa30), le32(name.length), name, data),
    )
    const entries = blocks.map((block, index) =>
      join(le16(0, 0xa30), le32(join(...blocks.slice(index)).length, block.length)),
    )
    const directory = join('SEFH', le32(106, blocks.length), ...entries)
    return join(...blocks, directory, le32(directory.length), 'SEFT')
  }

  const trailers = {
    'a short Samsung trailer': samsung({ Image_UTC_Data: '1600000000000' }),
    'a Samsung motion photo': samsung({ Image_UTC_Data: '1600000000000', MotionPhoto_Data: video }),
  }

  test.each(Object.entries(trailers))(
    '%s is no problem, and gets back a missing end marker',
    async (_, trailer) => {
      const bytes = join(picture, trailer)
      expect(await problemsOf(bytes)).toContainEqual(
        expect.stringMatching(/^info: A Samsung .*Image_UTC_Data/),
      )
      expect((await checked(bytes)).filter(({ severity }) => severity !== 'info')).toEqual([])
      expect(await extentOf('jpeg', bytes)).toBe(picture.length)
      const unended = join(picture.subarray(0, -2), trailer)
      expect(await repaired(unended)).toEqual(bytes)
      expect((await treeOf('jpeg', unended)).map(({ name }) => name)).toContain('Samsung trailer')
      const short = join(picture.subarray(0, -8), trailer)
      expect(await repaired(short)).toEqual(short)
    },
  )

  test.each([
    ['in a Samsung trailer', join(picture, trailers['a Samsung motion photo'])],
    ['right after the picture', join(picture, video)],
    ['after a second picture', join(makeJpeg({ segments: [jpegSegment(0xe2, 'MPF\0')] }), picture, video)],
  ])('a video %s is named, and opens', async (_, bytes) => {
    const { problems, actions } = await inspected(bytes)
    expect(problems.map(({ severity }) => severity)).not.toContain('warning')
    expect(problems.at(-1)).toMatchObject({ message: expect.stringContaining('MP4'), length: video.length })
    expect(actions).toMatchObject([{ label: 'Open video' }])
    expect(await opened('jpeg', bytes, 'Video')).toEqual(video)
  })

  test('a video that is cut short is a warning', async () => {
    expect(await problemsOf(join(picture, video.subarray(0, 4024)))).toContainEqual(
      expect.stringMatching(/^warning: The video is cut short/),
    )
  })
})
