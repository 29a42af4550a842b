import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { formatById } from '@core/structure/registry'
import { fieldEdit } from '@core/structure/tree/tree'
import { join, makeGif, makeJpeg } from '../../support/formats'
import {
  extentOf,
  inspected,
  problemsOf,
  repaired,
  soundCuts,
  soundFiles,
  treeOf,
  uncarvedFiles,
} from '../../support/inspecting'
import { makePly } from '../../support/meshes'
import { mutate, seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

// Nothing in a PLY file can prove a restoration, so it is not among the files that other tests mangle.
const ply = { kind: 'PLY', parser: 'ply', mime: 'application/octet-stream', bytes: makePly() }

describe.each([...soundFiles, ...uncarvedFiles, ply])('$kind', ({ kind, parser, mime, bytes }) => {
  test('is named, has no problem, and has a field for every byte', async () => {
    expect(await inspected(bytes)).toMatchObject({ identity: { mime, parser }, problems: [] })
    const top = (await treeOf(parser, bytes)).filter(({ path }) => path.length === 1)
    expect(top.reduce((sum, { length }) => sum + length, 0)).toBe(bytes.length)
  })

  test.runIf(formatById(parser).extent)(
    'knows its true length, and keeps trailing bytes through a repair',
    async () => {
      const longer = join(bytes, seededRandom(3).bytes(100))
      expect(await extentOf(parser, longer)).toBe(bytes.length)
      expect((await inspected(longer)).problems).toMatchObject([{ offset: bytes.length, length: 100 }])
      expect(await repaired(longer)).toEqual(longer)
    },
  )

  test('reports an error and has no extent, wherever it is cut', async () => {
    for (
      let length = 0;
      length < bytes.length - 1;
      length += length < 80 || length > bytes.length - 30 ? 1 : 97
    ) {
      const cut = bytes.subarray(0, length)
      if (soundCuts[kind]?.includes(length)) {
        expect(await problemsOf(cut), `at ${length}`).toEqual([])
        continue
      }
      expect(
        (await inspected(cut, parser)).problems.map(({ severity }) => severity),
        `at ${length}`,
      ).toContain('error')
      expect(await extentOf(parser, cut), `at ${length}`).toBeNull()
      await treeOf(parser, cut)
    }
  })

  test('survives seeded mutations, with a well-formed tree and problems within the file', async () => {
    for (let seed = 0; seed < Number(process.env.MUTATIONS ?? 60); seed++) {
      const random = seededRandom(seed)
      // Most of the structure is at the two ends, so aim there as often as anywhere.
      const edge = Math.min(200, Math.floor(bytes.length / 2))
      const [start, end] = random.pick([
        [0, bytes.length],
        [0, edge],
        [bytes.length - edge, bytes.length],
      ])
      const damaged = join(
        bytes.subarray(0, start),
        mutate(bytes.subarray(start, end), random),
        bytes.subarray(end),
      )
      const { problems } = await inspected(damaged, parser)
      expect(
        problems.filter(({ offset, length }) => !(offset >= 0 && offset + length <= damaged.length)),
        `seed ${seed}`,
      ).toEqual([])
      await treeOf(parser, damaged)
      expect((await extentOf(parser, damaged)) ?? 0).toBeLessThanOrEqual(damaged.length)
      if (problems.some(({ fix }) => fix && !fix.dropsBytes)) await repaired(damaged)
    }
  })

  test('can be forced on any other format', async () => {
    for (const other of soundFiles.filter((file) => file.parser !== parser)) {
      expect((await inspected(other.bytes, parser)).problems.map(({ severity }) => severity)).toContain(
        'error',
      )
      await treeOf(parser, other.bytes)
    }
  })
})

test('a number is edited in its own byte order, and one that does not fit is refused', async () => {
  for (const [parser, bytes] of [
    ['gif', makeGif()],
    ['jpeg', makeJpeg()],
  ] as const) {
    const source = Content.fromBytes(bytes)
    const { path } = (await treeOf(parser, bytes)).find(({ name }) => name === 'width')!
    const edited = bytesOf(source.splice(await fieldEdit({ source, parser }, path, '0x1F4')))
    expect((await inspected(edited)).summary.width).toBe(500)
    // A wider JPEG needs more blocks than this one has.
    expect(await problemsOf(edited)).toEqual(
      parser === 'gif' ? [] : [expect.stringContaining('of its 378 blocks')],
    )
    await expect(fieldEdit({ source, parser }, path, '65536')).rejects.toThrow(/from 0 to 65,?535/)
  }
})
