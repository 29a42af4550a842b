import { describe, expect, it } from 'vitest'
import { seededRandom } from '../../support/random'
import { asciiStl, asciiStlText, binaryStl, cube, stlRecords, tetrahedron, torus } from '../../support/stl'
import { check, detect, verticesIn, verticesOf } from './helpers'

const mesh = [...torus(12, 8)]
const joined = (...parts: (Buffer | string)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)))

describe('a binary STL', () => {
  const solid = { header: 'solid part\nendsolid part' }
  const fakeFacet = { header: 'solid x\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n' }
  const withoutNormals = mesh.map((triangle) => ({
    ...triangle,
    normal: [0, 0, 0] as [number, number, number],
  }))

  it.each([
    ['a "solid" header', binaryStl(mesh, solid), mesh],
    ['a header that holds a facet', binaryStl(mesh, fakeFacet), mesh],
    ['a "solid" header and a trailing line break', joined(binaryStl(mesh, solid), '\n'), mesh],
    [
      'a "solid" header and trailing text',
      joined(binaryStl(mesh, solid), 'endsolid part\n'.repeat(20)),
      mesh,
    ],
    ['trailing zeros', joined(binaryStl(mesh), Buffer.alloc(4096)), mesh],
    ['trailing noise', joined(binaryStl(mesh), seededRandom(1).bytes(5000)), mesh],
    ['a count of zero', binaryStl(mesh, { count: 0 }), mesh],
    ['a count of zero and zero normals', binaryStl(withoutNormals, { count: 0 }), mesh],
    ['a count of zero and a "solid" header', binaryStl(tetrahedron(), { count: 0, ...solid }), tetrahedron()],
    ['a count of zero and trailing zeros', joined(binaryStl(mesh, { count: 0 }), Buffer.alloc(9000)), mesh],
    ['a count one too small', binaryStl(mesh, { count: mesh.length - 1 }), mesh],
    ['a count that is too large', binaryStl(mesh, { count: 5000 }), mesh],
    ['a big-endian count', binaryStl(cube(), { count: 12 << 24 }), cube()],
    ['a cut last record', binaryStl(mesh).subarray(0, -17), mesh.slice(0, -1)],
    ['one triangle and a wrong count', binaryStl(mesh.slice(0, 1), { count: 9 }), mesh.slice(0, 1)],
    ['a header of noise', binaryStl(mesh, { header: '\x01\xff\x00\x93'.repeat(20), count: 7 }), mesh],
    ['a count of four billion and no records', binaryStl([], { count: 4e9 }), []],
    [
      'a colour in the header and a wrong count',
      binaryStl(mesh.slice(0, 2), { header: 'COLOR=\0\x01\0\xff', count: 9 }),
      mesh.slice(0, 2),
    ],
    ['no triangles', binaryStl([]), []],
    ['no triangles and a "solid" header', binaryStl([], solid), []],
    ['no triangles and a trailing line break', joined(binaryStl([], solid), '\n'), []],
  ])('opens with %s', (_, bytes, triangles) => {
    expect(detect(bytes)).toMatchObject({ name: 'Binary STL model', mime: 'model/stl' })
    expect(verticesIn(bytes)).toEqual(verticesOf(triangles))
  })

  it('keeps its encoding when one coordinate is edited into nonsense', () => {
    const bytes = binaryStl(mesh.slice(0, 1))
    bytes.writeFloatLE(NaN, 96)
    expect(detect(bytes)?.name).toBe('Binary STL model')
  })

  it('allocates nothing for four billion claimed triangles', () => {
    const before = process.memoryUsage()
    const { summary, messages } = check(binaryStl(cube(), { count: 4e9 }))
    expect(summary.triangles).toBe(12)
    expect(messages).toEqual(['The count says 4,000,000,000 triangles, but the file holds 12.'])
    expect(process.memoryUsage().external - before.external).toBeLessThan(8 * 2 ** 20)
  })
})

it('takes an ASCII STL for ASCII, even padded with zeros', () => {
  expect(detect(asciiStl(cube()))).toMatchObject({
    name: 'ASCII STL model',
    encoding: 'utf-8',
    confidence: 'certain',
  })
  expect(detect(joined(asciiStl(cube()), Buffer.alloc(512)))?.name).toBe('ASCII STL model')
})

describe('detection leaves alone', () => {
  const floats = (step: number) =>
    Buffer.from(Float32Array.from({ length: 3000 }, (_, at) => Math.sin(at * step)).buffer)
  const vertexBuffer = Buffer.concat(mesh.map((triangle) => stlRecords([triangle]).subarray(0, 48)))

  it.each([
    ['nothing', ''],
    ['prose', 'Solid state drives have no moving parts.\nEach facet of them is quiet.\n'],
    ['84 bytes of text', `${'word '.repeat(16)}né\n`],
    ['one word', 'solid\n'],
    ['a style sheet', 'solid 1px red;\nborder: solid;\n'],
    [
      'a document that quotes an STL',
      `STL files\n\nThey look like this:\n\n${asciiStlText(cube().slice(0, 1))}\nThat is all.\n`,
    ],
    ['an array of floats', floats(0.01)],
    ['48-byte vertex records', joined(Buffer.alloc(84), vertexBuffer)],
    ['a text file with a zero-padded name', joined('name', Buffer.alloc(96), 'text '.repeat(100))],
  ])('%s', (_, bytes) => expect(detect(bytes)).toBeNull())

  it('zeros and other fills', () => {
    for (const fill of [0, 0x20, 0x3f, 0x41, 0xff])
      for (const size of [1, 83, 85, 134, 184, 512, 4096, 100_034])
        expect(detect(Buffer.alloc(size, fill)), `${size} × ${fill}`).toBeNull()
  })

  it('noise, even behind a text header', () => {
    const random = seededRandom(7)
    for (let round = 0; round < 1500; round++) {
      const noise = random.bytes(84 + random.below(400))
      if (round % 2 === 1) noise.fill('some header ', 0, 80)
      expect(detect(noise), `round ${round}`).toBeNull()
    }
  })
})
