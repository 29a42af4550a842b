import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { STLLoader } from 'three/addons/loaders/STLLoader.js'
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js'
import type { Mesh } from 'three'
import { expect, it } from 'vitest'
import { MemorySink } from '@core/bytes/sink'
import { writeObj } from '@core/formats/stl/export/writers'
import { unsupervised } from '@core/jobs/job'
import { seededRandom } from '../../support/random'
import { asciiStlText, binaryStl, cube, torus } from '../../support/stl'
import { bytescope, hasTool, scratch } from '../../support/unit'
import { check, contentOf, exported, verticesOf } from './helpers'

const ring = [...torus(60, 40)]

/** Sound triangles, so that the file is detected, and then records that hold these bits. */
function fileOfBits(bits: number[]) {
  const bytes = binaryStl([...ring.slice(0, 64), ...Array(Math.ceil(bits.length / 12)).fill(ring[0])])
  bits.forEach((value, at) =>
    bytes.writeUInt32LE(value >>> 0, 84 + 50 * (64 + Math.floor(at / 12)) + 4 * (at % 12)),
  )
  return bytes
}

const random = seededRandom(9)
const randomBits = Array.from({ length: 60_000 }, () => random.below(2 ** 32))

it('keeps every float32 exactly from binary to ASCII and back', async () => {
  const aroundPowersOfTwo = Array.from({ length: 512 }, (_, exponent) =>
    [-1, 0, 1].map((step) => exponent * 2 ** 23 + step),
  )
  const bytes = fileOfBits([
    ...aroundPowersOfTwo.flat(),
    0x7fc00000,
    0xffc00000,
    0x15ae43fd,
    0x15ae43fe,
    ...randomBits,
  ])
  expect((await exported(await exported(bytes, 'stl-ascii'), 'stl-binary')).equals(bytes)).toBe(true)
})

it.skipIf(!hasTool('admesh'))('writes decimals that a C library reads as the same floats', async () => {
  const finite = [0x15ae43fd, 0x15ae43fe, ...randomBits].filter((bits) => ((bits >>> 23) & 255) !== 255)
  const bytes = fileOfBits(finite)
  const { file, path } = scratch()
  execFileSync('admesh', ['-c', '-b', path('back.stl'), file('a.stl', await exported(bytes, 'stl-ascii'))])
  expect(readFileSync(path('back.stl')).subarray(80).equals(bytes.subarray(80))).toBe(true)
})

it('writes STL and OBJ that three.js reads as the same triangles', async () => {
  const expected = verticesOf(ring).join()
  for (const [input, form] of [
    [binaryStl(ring), 'stl-ascii'],
    [asciiStlText(ring), 'stl-binary'],
  ] as const) {
    const { buffer } = Uint8Array.from(await exported(input, form))
    expect(new STLLoader().parse(buffer).attributes.position.array.join()).toBe(expected)
  }
  const obj = String(await exported(binaryStl(ring), 'obj'))
  expect(obj.match(/^v /gm)).toHaveLength(2400)
  const forgetful = new MemorySink()
  writeObj(
    { source: contentOf(binaryStl(ring)), sink: forgetful, control: unsupervised, note: expect.fail },
    6500,
  )
  expect(String(forgetful.bytes()).match(/^v /gm)?.length).toBeGreaterThan(2400)
  for (const text of [obj, String(forgetful.bytes())])
    expect((new OBJLoader().parse(text).children[0] as Mesh).geometry.attributes.position.array.join()).toBe(
      expected,
    )
})

it('keeps solids and their names, and writes clean text from odd text', async () => {
  const clean = asciiStlText([], 'leer') + asciiStlText(cube(0.5), 'würfel')
  const odd = Buffer.from(`\ufeff${clean.replaceAll('.', ',').replaceAll('endloop', 'END LOOP')}`, 'utf16le')
  expect(String(await exported(odd, 'stl-ascii'))).toBe(clean)
  expect(String(await exported(odd, 'obj')).match(/^o .*/gm)).toEqual(['o leer', 'o würfel'])
})

it('lets no header pass for keywords or colours', async () => {
  const text = await exported(
    binaryStl(cube(), { header: 'solid a\tfacet normal 1 endsolid # b\nvertex' }),
    'stl-ascii',
  )
  expect(check(text)).toMatchObject({ summary: { triangles: 12, solids: 1 }, problems: [] })
  const bytes = await exported(asciiStlText(cube(), 'solid COLOR=red!'), 'stl-binary')
  expect(check(bytes)).toMatchObject({ summary: { colours: null }, problems: [] })
})

it('writes a sound binary file from a damaged one, with its colours', async () => {
  const coloured = cube().map((triangle) => ({ ...triangle, attribute: 0x83e0 }))
  const damaged = Buffer.concat([binaryStl(coloured, { header: 'solid x', count: 0 }), Buffer.from('\n')])
  expect(await exported(damaged, 'stl-binary')).toEqual(binaryStl(coloured, { header: '      x' }))
})

it.each([
  ['stl-ascii', binaryStl(cube()), []],
  ['obj', binaryStl(cube(), { header: 'COLOR=abcd' }), ['This form has no colours, so they were left out.']],
  ['stl-csv', binaryStl(cube(), { header: 'COLOR=abcd' }), []],
  ['stl-binary', binaryStl(cube()).subarray(0, -9), ['Left out 41 bytes after the last whole triangle.']],
  [
    'stl-binary',
    asciiStlText(cube())
      .repeat(2)
      .replace(/vertex.*/, ''),
    ['Left out 1 broken facet.', 'A binary STL has one solid, so 2 were merged.'],
  ],
])('says what %s leaves out (%#)', async (form, input, expected) => {
  const notes: string[] = []
  await exported(input, form, notes)
  expect(notes).toEqual(expected)
})

it('writes a row of CSV for each triangle', async () => {
  const [first, second] = cube(0.1)
  expect(
    String(await exported(binaryStl([first, { ...second, attribute: 0x83e0 }]), 'stl-csv')).split('\n'),
  ).toEqual([
    'triangle,solid,offset,nx,ny,nz,x1,y1,z1,x2,y2,z2,x3,y3,z3,attribute,colour',
    '0,0,84,0,0,-1,0,0,0,0,0.1,0,0.1,0.1,0,0,',
    '1,0,134,0,0,-1,0,0,0,0.1,0.1,0,0.1,0,0,33760,#00FF00',
    '',
  ])
})

it('inspects, repairs and exports on the command line', () => {
  const { file, path } = scratch()
  const broken = file('broken.stl', binaryStl(cube(), { count: 3 }))
  const inspected = bytescope(['inspect', '--json', broken])
  expect([inspected.status, JSON.parse(inspected.stdout)]).toMatchObject([
    1,
    {
      format: { mime: 'model/stl' },
      summary: {
        encoding: 'binary',
        triangles: 12,
        solids: 1,
        area: 6,
        volume: 1,
        openEdges: 0,
        watertight: true,
      },
      problems: [{ severity: 'error', offset: 80, length: 4 }],
    },
  ])
  expect(bytescope(['repair', broken, '-o', path('fixed.stl')]).status).toBe(0)
  expect(readFileSync(path('fixed.stl'))).toEqual(binaryStl(cube()))
  expect(bytescope(['export', broken, '--as', 'stl-ascii']).stdout).toBe(asciiStlText(cube(), 'test model'))
  expect(bytescope(['export', file('a.txt', 'no mesh'), '--as', 'obj'])).toMatchObject({
    status: 2,
    stdout: '',
  })
})
