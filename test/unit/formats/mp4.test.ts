import { expect, test } from 'vitest'
import { be32, join } from '../../support/formats'
import { edited, extentOf, identified, inspected, problemsOf, treeOf } from '../../support/inspecting'
import { box, makeAvif, makeFragments, makeMp4 } from '../../support/media'
import { exifBlock } from '../../support/png-chunks'

/** With another number at a distance from a box's type. */
function withWord(bytes: Buffer, type: string, distance: number, value: number) {
  const copy = Buffer.from(bytes)
  copy.writeUInt32BE(value, bytes.indexOf(type) + distance)
  return copy
}
const plain = makeMp4()
const indexLast = makeMp4({ isIndexLast: true })

test('sums up a movie, wherever its index is', async () => {
  for (const bytes of [plain, indexLast])
    expect(await inspected(bytes)).toMatchObject({
      summary: {
        brand: 'isom',
        tracks: 1,
        codec: 'H.264',
        width: 64,
        height: 48,
        seconds: 0.4,
        samples: 10,
      },
      problems: [],
    })
})

test('names a recording that never got its index, however it left the size of its data', async () => {
  const data = indexLast.subarray(0, indexLast.indexOf('moov') - 4)
  for (const size of [0, 8, 3008, 0x3f3f3f3f]) {
    const { headline, problems } = await inspected(withWord(data, 'mdat', -4, size))
    expect(headline).toBe('unfinished recording')
    expect(problems.map(({ message }) => message)).toContainEqual(expect.stringContaining('no "moov" box'))
  }
})

test('does not call it unfinished if only a size hides the index', async () => {
  expect(await problemsOf(withWord(indexLast, 'mdat', -4, 2000))).toEqual([
    expect.stringMatching(/^error: A "moov" box lies at 0xBD8/),
  ])
})

test.each([
  [
    'a chunk before the data',
    withWord(plain, 'stco', 12, 40),
    /^error: Chunk 1 of track 1.*not lie within an "mdat"/,
  ],
  ['a last sample too long', withWord(plain, 'stsz', 52, 301), /^error: One piece .* by up to 1 byte\./],
  [
    'samples with no chunk',
    withWord(plain, 'stsc', 16, 1),
    /^error: The chunks of track 1 hold 5 samples, but it has 10/,
  ],
  [
    'too few durations',
    withWord(plain, 'stts', 12, 9),
    /^warning: The durations of track 1 are for 9 samples/,
  ],
  [
    'a false count',
    withWord(plain, 'stco', 8, 0xffffffff),
    /^error: The "stco" box is too short for its entries/,
  ],
  [
    'a box past its parent',
    withWord(plain, 'stco', -4, 44),
    /^error: The "stco" box runs 8 bytes past the end of "stbl"/,
  ],
  [
    'a run outside its data',
    withWord(makeFragments(), 'trun', 20, 151),
    /^error: This run of samples, 251 bytes/,
  ],
])('finds %s', async (_, bytes, message) => {
  expect(await problemsOf(bytes)).toEqual([expect.stringMatching(message)])
})

test('follows fragments, past a damaged one, and accepts a lone segment', async () => {
  const bytes = makeFragments(3)
  expect(await inspected(bytes)).toMatchObject({
    summary: { fragments: 3, samples: 6, seconds: 0.24 },
    problems: [],
  })
  const first = bytes.indexOf('moof') - 4
  expect(await inspected(Buffer.from(bytes).fill(0, first, first + 8))).toMatchObject({
    summary: { fragments: 2, samples: 4 },
    problems: [{ severity: 'error', offset: first }],
  })
  const segment = join(box('styp', 'msdh', be32(0)), bytes.subarray(first))
  expect(await problemsOf(segment)).toEqual([expect.stringMatching(/^info: This is a segment/)])
})

test('a last box without a size is sound, but has no exact length', async () => {
  const open = withWord(plain, 'mdat', -4, 0)
  expect([await problemsOf(open), await extentOf('mp4', open)]).toEqual([[], null])
})

test("gives the primary item's size, and opens Exif in place", async () => {
  const bytes = makeAvif(exifBlock)
  expect(await inspected(bytes)).toMatchObject({
    identity: { mime: 'image/avif' },
    summary: { width: 80, height: 60, items: 2 },
    problems: [],
  })
  expect((await treeOf('mp4', bytes)).map(({ name }) => name)).toContain('IFD0')
  expect(await problemsOf(await edited('mp4', bytes, 'length', '5000'))).toEqual([
    expect.stringContaining('past the end of the file'),
  ])
})

test('prose is not QuickTime', async () => {
  for (const text of [
    'Get free apples here, all day.',
    'The wide world of sports.',
    'The mdat box holds samples.',
  ])
    expect((await identified(text)).mime).toBe('text/plain')
})
