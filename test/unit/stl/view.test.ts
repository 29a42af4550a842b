import { describe, expect, it } from 'vitest'
import { faultsJob, meshJob, triangleJob } from '@core/formats/stl/view/jobs'
import { runJob } from '@core/jobs/run-job'
import { noColour, type MeshPiece } from '@shared/mesh'
import { seededRandom } from '../../support/random'
import { asciiStl, asciiStlText, binaryStl, cube, torus, type Point, type Triangle } from '../../support/stl'
import { check, contentOf, verticesOf } from './helpers'

async function load(input: Buffer | string, { known = [] as string[], limit = 1e6 } = {}) {
  const items: (MeshPiece | string)[] = []
  const totals = await runJob(
    meshJob,
    { source: contentOf(input), known, limit },
    { onItem: (item) => void items.push(item) },
  )
  const pieces = items.filter((item) => typeof item !== 'string')
  const drawn = pieces.flatMap(({ positions, corners, triangles }) =>
    Array.from({ length: corners.length / 3 }, (_, face) => ({
      index: typeof triangles === 'number' ? triangles + face : triangles[face],
      vertices: [0, 1, 2].map(
        (corner) => [0, 1, 2].map((axis) => positions[3 * corners[3 * face + corner] + axis]) as Point,
      ),
    })),
  )
  return { totals, items, pieces, drawn }
}

const ring = [...torus(200, 100)]
const ringFile = binaryStl(ring)

describe('the mesh for the view', () => {
  it('comes welded, in pieces that hold every triangle in order', async () => {
    const { totals, pieces, drawn } = await load(ringFile)
    expect([totals, pieces.length]).toEqual([{ triangles: 40_000, shown: 40_000 }, 3])
    expect(pieces[0].positions.length / 3).toBeLessThan(9000)
    expect(verticesOf(drawn).join()).toBe(verticesOf(ring).join())
    expect(drawn.every(({ index }, at) => index === at)).toBe(true)
  })

  it('resends only the piece that an edit falls in', async () => {
    const known = (await load(ringFile)).pieces.map(({ key }) => key)
    const moved = Buffer.from(ringFile)
    moved.writeFloatLE(77, 84 + 50 * 20_000 + 12)
    const { items, drawn } = await load(moved, { known })
    expect([items[0], items[2]]).toEqual([known[0], known[2]])
    expect(drawn.find(({ index }) => index === 20_000)?.vertices[0][0]).toBe(77)
  })

  it('skips a triangle that cannot be drawn, and keeps the numbers of the rest', async () => {
    const { drawn } = await load(asciiStlText(cube().slice(0, 3)).replace('vertex 1 0 0', 'vertex nan 0 0'))
    expect(drawn.map(({ index }) => index)).toEqual([0, 2])
  })

  it('has colours only where the file does', async () => {
    const colours = async (...attributes: number[]) =>
      (await load(binaryStl(attributes.map((attribute, at) => ({ ...cube()[at], attribute }))))).pieces[0]
        .colours
    expect(await colours(0, 0x2020)).toBeNull()
    expect([...(await colours(0xfc00, 0))!]).toEqual([0xff0000, noColour])
  })

  it('is reduced past the limit to a like surface, whose triangles lead to real ones', async () => {
    const { totals, drawn } = await load(ringFile, { limit: 8000 })
    expect(totals).toEqual({ triangles: 40_000, shown: drawn.length })
    expect(drawn.length).toBeGreaterThan(1000)
    expect(drawn.length).toBeLessThanOrEqual(8000)
    const [reduced, whole] = [binaryStl(drawn), ringFile].map((bytes) => check(bytes).summary)
    expect(reduced.openEdges).toBe(0)
    expect(reduced.volume / whole.volume).toBeCloseTo(1, 1)
    const distances = drawn.map(({ index, vertices: [point] }) =>
      Math.hypot(...point.map((value, axis) => value - ring[index].vertices[0][axis])),
    )
    expect(Math.max(...distances)).toBeLessThan(8)
  })

  it('stays within the limit for triangles that do not merge', async () => {
    const random = seededRandom(2)
    const scattered = (size: number): Triangle => ({
      vertices: [0, 1, 2].map(() => [0, 1, 2].map(() => size * random.next()) as Point),
    })
    const { drawn } = await load(
      binaryStl(Array.from({ length: 9000 }, (_, at) => scattered(at % 2 ? 1 : 1000))),
      { limit: 1000 },
    )
    expect(drawn.length).toBeLessThanOrEqual(1000)
    expect(drawn.at(-1)?.index).toBeGreaterThan(8900)
  })
})

it.each([binaryStl, asciiStl])(
  'finds a triangle by its index and by any of its bytes (%#)',
  async (write) => {
    const source = contentOf(write(ring.slice(0, 300)))
    const find = (by: 'byIndex' | 'byOffset', value: number) => runJob(triangleJob, { source, by, value })
    for (const index of [0, 127, 128, 299]) {
      const found = (await find('byIndex', index))!
      expect(found).toMatchObject({ index, vertices: verticesOf([ring[index]])[0] })
      expect(await find('byOffset', found.offset)).toEqual(found)
      expect(await find('byOffset', found.offset + found.length - 1)).toEqual(found)
    }
    expect([
      await find('byIndex', 300),
      await find('byOffset', 2),
      await find('byOffset', source.size),
    ]).toEqual([null, null, null])
  },
)

it('gives the open edges, and the triangles that have them', async () => {
  const { openEdges, ...others } = await runJob(faultsJob, { source: contentOf(binaryStl(cube().slice(2))) })
  expect(others).toEqual({})
  expect([...openEdges!.triangles]).toEqual([2, 5, 7, 8])
  expect([...openEdges!.segments!].filter((_, at) => at % 3 === 2)).toEqual(Array(8).fill(0))
})
