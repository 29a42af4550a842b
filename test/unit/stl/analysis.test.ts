import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { checkStl } from '@core/formats/stl/check'
import { unsupervised } from '@core/jobs/job'
import { CancelledError } from '@shared/errors'
import { seededRandom } from '../../support/random'
import {
  asciiStl,
  binaryStl,
  cube,
  flipped,
  tetrahedron,
  torus,
  type Point,
  type Triangle,
} from '../../support/stl'
import { hasTool, scratch } from '../../support/unit'
import { check, contentOf } from './helpers'

const summaryOf = (triangles: Triangle[]) => check(binaryStl(triangles)).summary

describe.each([
  ['binary', binaryStl],
  ['ascii', asciiStl],
] as const)('in %s', (encoding, write) => {
  it('measures a cube', () => {
    expect(check(write(cube(2, [-1, 0.1, 5])))).toMatchObject({
      headline: '12 triangles, watertight',
      problems: [],
      summary: {
        encoding,
        triangles: 12,
        solids: 1,
        bounds: { min: [-1, 0.1, 5], max: [1, 2.1, 7] },
        area: expect.closeTo(24, 5),
        volume: expect.closeTo(8, 5),
        vertices: 8,
        shells: 1,
        openEdges: 0,
        watertight: true,
      },
    })
  })

  it('has no bounds without triangles', () => {
    expect(check(write([])).summary).toMatchObject({
      triangles: 0,
      bounds: null,
      area: 0,
      volume: 0,
      watertight: false,
    })
  })

  it('counts a fault once, and leads to the bytes of the first', () => {
    const triangles = [...torus(50, 40)].map((triangle, index): Triangle =>
      index >= 2500 ? { ...triangle, normal: [0, 0, 0] } : triangle,
    )
    const bytes = write(triangles)
    const { problems } = check(bytes)
    expect(problems).toMatchObject([
      { message: expect.stringContaining('1,500 missing normals, first in triangle 2500') },
    ])
    const offset = encoding === 'binary' ? 84 + 50 * 2500 : bytes.indexOf('facet normal 0 0 0\n')
    const end = encoding === 'binary' ? offset + 50 : bytes.indexOf('endfacet', offset) + 8
    expect(problems[0]).toMatchObject({ offset, length: end - offset })
  })
})

describe('area and volume', () => {
  it('of a tetrahedron', () => {
    expect(summaryOf(tetrahedron())).toMatchObject({
      area: expect.closeTo(1.5 + Math.sqrt(3) / 2, 10),
      volume: expect.closeTo(1 / 6, 10),
    })
  })

  it('of a torus', () => {
    const { area, volume } = summaryOf([...torus(240, 160, 30, 10)])
    expect(area / (4 * Math.PI ** 2 * 30 * 10)).toBeCloseTo(1, 3)
    expect(volume / (2 * Math.PI ** 2 * 30 * 10 ** 2)).toBeCloseTo(1, 3)
  })

  it('of a cube far from the origin', () => expect(summaryOf(cube(1, [8e6, -8e6, 8e6])).volume).toBe(1))

  it('of a hollow cube', () => {
    expect(check(binaryStl([...cube(3), ...cube(1, [1, 1, 1]).map(flipped)]))).toMatchObject({
      summary: { volume: 26, area: 60, shells: 2 },
      problems: [],
    })
  })

  it('of a cube that is inside out', () => {
    expect(check(binaryStl(cube(2).map(flipped)))).toMatchObject({
      summary: { volume: 8 },
      messages: [expect.stringContaining('inside out')],
    })
  })

  it.skipIf(!hasTool('admesh'))('agree with admesh, as do shells and open edges', () => {
    const admesh = (triangles: Triangle[], flags: string[]) =>
      execFileSync('admesh', [...flags, scratch().file('a.stl', binaryStl(triangles))], { encoding: 'utf8' })
    const figure = (text: string, label: string) => Number(new RegExp(`${label} *: *(\\S+)`).exec(text)?.[1])
    const closed = [...torus(40, 20), ...cube(7, [50, 0, 0])]
    expect(summaryOf(closed).volume / figure(admesh(closed, []), 'Volume')).toBeCloseTo(1, 4)
    expect(summaryOf(closed).shells).toBe(figure(admesh(closed, []), 'Number of parts'))

    const random = seededRandom(5)
    const holed = closed.filter(() => random.below(6) > 0)
    const report = admesh(holed, ['-e'])
    const open = [1, 2, 3].map((edges) => edges * figure(report, `with ${edges} disconnected edges?`))
    expect(summaryOf(holed).openEdges).toBe(open[0] + open[1] + open[2])
  })
})

describe('faults', () => {
  const [first, ...rest] = cube()
  const line: Point[] = [
    [0, 0, 0],
    [1, 1, 1],
    [2, 2, 2],
  ]

  it.each([
    ['a hole', rest, { openEdges: 3, watertight: false }],
    ['a flipped triangle', [flipped(first), ...rest], { misorientedEdges: 3, openEdges: 0, wrongNormals: 0 }],
    [
      'cubes that share an edge',
      [...cube(), ...cube(1, [1, 1, 0])],
      { nonManifoldEdges: 1, shells: 1, openEdges: 0 },
    ],
    [
      'cubes that share a corner',
      [...cube(), ...cube(1, [1, 1, 1])],
      { nonManifoldEdges: 0, shells: 2, vertices: 15 },
    ],
    [
      'a collapsed triangle',
      [...cube(), { vertices: [line[0], line[0], line[1]] }],
      { degenerateTriangles: 1, watertight: true, shells: 1 },
    ],
    ['three points on a line', [{ vertices: line }], { degenerateTriangles: 1, missingNormals: 0 }],
    ['a reversed normal', [{ ...first, normal: [0, 0, 1] }, ...rest], { wrongNormals: 1, watertight: true }],
    ['a normal 3° off', [{ ...first, normal: [0.052, 0, -0.9986] }, ...rest], { wrongNormals: 1 }],
    ['a normal 1° off', [{ ...first, normal: [0.017, 0, -0.9998] }, ...rest], { wrongNormals: 0 }],
    ['a long normal', [{ ...first, normal: [0, 0, -4] }, ...rest], { wrongNormals: 0, unscaledNormals: 1 }],
    [
      'a sliver, whose normal cannot be judged',
      [
        {
          vertices: [
            [90, 90, 90],
            [99, 90, 90],
            [95, 90.00001, 90],
          ],
          normal: [0, 1, 0],
        },
      ],
      { wrongNormals: 0 },
    ],
    [
      'an infinite vertex',
      [
        ...cube(),
        {
          vertices: [
            [0, 0, 0],
            [Infinity, NaN, 0],
            [0, 1, 0],
          ],
        },
      ],
      { nonFiniteTriangles: 1, area: 6, bounds: { min: [0, 0, 0], max: [1, 1, 1] } },
    ],
  ] as [string, Triangle[], object][])('%s', (_, triangles, expected) =>
    expect(summaryOf(triangles)).toMatchObject(expected),
  )

  it('takes -0 for +0', () => {
    const negative = { vertices: first.vertices.map((point) => point.map((value) => value || -0) as Point) }
    expect(summaryOf([negative, ...rest])).toMatchObject({
      watertight: true,
      vertices: 8,
      bounds: { min: [0, 0, 0] },
    })
  })

  it('match a naive model on random meshes', () => {
    const random = seededRandom(11)
    for (let round = 0; round < 150; round++) {
      const range = 3 + random.below(30)
      const faces = Array.from({ length: 1 + random.below(60) }, () =>
        [0, 0, 0].map(() => random.below(range)),
      )
      const triangles = faces.map((face) => ({
        vertices: face.map((id): Point => [id, (id * id) % 7, id % 3]),
      }))
      expect(summaryOf(triangles), `round ${round}`).toMatchObject(naiveEdges(faces))
    }
  })

  it('are found among 60,000 triangles at one vertex, and among as many on one edge', () => {
    const rim = (at: number): Point => [Math.cos(at / 9600), Math.sin(at / 9600), 0]
    const many = (make: (at: number) => Point[]) =>
      Array.from({ length: 60_000 }, (_, at) => ({ vertices: make(at) }))
    expect(summaryOf(many((at) => [[0, 0, 1], rim(at), rim(at + 1)]))).toMatchObject({
      openEdges: 60_002,
      shells: 1,
    })
    expect(summaryOf(many((at) => [[0, 0, 1], [0, 0, 2], rim(at)]))).toMatchObject({
      openEdges: 120_000,
      nonManifoldEdges: 1,
    })
  })
})

function naiveEdges(faces: number[][]) {
  const proper = faces.filter((face) => new Set(face).size === 3)
  const edges = new Map<string, { face: number; ascends: boolean }[]>()
  proper.forEach((corners, face) =>
    corners.forEach((from, at) => {
      const to = corners[(at + 1) % 3]
      const key = [from, to].sort().join()
      edges.set(key, [...(edges.get(key) ?? []), { face, ascends: from < to }])
    }),
  )
  const uses = [...edges.values()]
  let labels = proper.map((_, face) => face)
  for (const use of uses) {
    const joined = use.map(({ face }) => labels[face])
    labels = labels.map((label) => (joined.includes(label) ? joined[0] : label))
  }
  return {
    vertices: new Set(faces.flat()).size,
    shells: new Set(labels).size,
    openEdges: uses.filter((use) => use.length === 1).length,
    nonManifoldEdges: uses.filter((use) => use.length > 2).length,
    misorientedEdges: uses.filter((use) => use.length === 2 && use[0].ascends === use[1].ascends).length,
  }
}

it.each([
  [binaryStl, { triangles: 3000, vertices: 9000 }],
  [asciiStl, { triangles: 3000, vertices: 9000 }],
  [binaryStl, { triangles: 9000, vertices: 1500 }],
])('past a memory limit, still measures, and says that edges were not checked (%#)', (write, limits) => {
  const bytes = write([...torus(50, 40)])
  const { summary, problems } = checkStl(contentOf(bytes), unsupervised, limits)
  expect(summary).toMatchObject({
    triangles: 4000,
    volume: check(bytes).summary.volume,
    openEdges: null,
    watertight: null,
  })
  expect(problems).toMatchObject([{ severity: 'info', message: expect.stringContaining('were not checked') }])
})

it('can be cancelled while it reads, and while it matches edges', () => {
  const cancel = () => {
    throw new CancelledError()
  }
  for (const bytes of [binaryStl(cube()), asciiStl(cube())])
    for (const hook of ['progress', 'checkCancelled'])
      expect(() => checkStl(contentOf(bytes), { ...unsupervised, [hook]: cancel })).toThrow(CancelledError)
})

it('finds the sample sound, and just as its script writes it', () => {
  const sample = readFileSync('samples/sample.stl')
  expect(check(sample)).toMatchObject({
    problems: [],
    summary: { watertight: true, shells: 1, colours: 'VisCAM' },
  })
  const path = scratch().path('sample.stl')
  execFileSync(process.execPath, ['scripts/samples/stl.js', path])
  expect(readFileSync(path).equals(sample)).toBe(true)
})
