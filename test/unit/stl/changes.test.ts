import { describe, expect, it } from 'vitest'
import { repair } from '@core/inspection/repair'
import { stlChange } from '@core/formats/stl/naming'
import { asciiStlText, binaryStl, cube, torus, type Triangle } from '../../support/stl'
import { bytesOf } from '../../support/unit'
import { changed, check, contentOf } from './helpers'

const repaired = async (input: Buffer | string) =>
  bytesOf((await repair({ source: contentOf(input) })).content)
const withNormal = (triangles: Triangle[], normal: Triangle['normal']) =>
  triangles.map((triangle) => ({ ...triangle, normal }))

describe('repair of a binary STL', () => {
  it.each([0, 5, 66, 4e9])('sets a count of %d right', async (count) => {
    expect(await repaired(binaryStl(cube(), { count }))).toEqual(binaryStl(cube()))
  })

  it('clears "solid", and keeps the name and colour in place', async () => {
    const header = (start: string) => ({ header: `${start} part COLOR=\x80\x90\xa0\xff` })
    expect(await repaired(binaryStl(cube(), header('SOLID solid')))).toEqual(
      binaryStl(cube(), header(' '.repeat(11))),
    )
  })

  it('recomputes faulty normals, and keeps colours', async () => {
    const coloured = cube().map((triangle, index) => ({ ...triangle, attribute: 0x8000 + index }))
    for (const normal of [
      [0, 0, 0],
      [NaN, 0, 0],
      [0.6, 0.8, 0],
      [0, 0, 3],
    ] as Triangle['normal'][])
      expect(await repaired(binaryStl(withNormal(coloured, normal)))).toEqual(binaryStl(coloured))
  })

  it('recomputes more normals than get a patch of their own', async () => {
    const triangles = [...torus(60, 40)]
    const { summary, problems } = check(await repaired(binaryStl(withNormal(triangles, [0, 0, 0]))))
    expect({ summary, problems }).toEqual({ summary: check(binaryStl(triangles)).summary, problems: [] })
  })

  it('completes a last record that lacks only its attribute word', async () => {
    expect(await repaired(binaryStl(cube()).subarray(0, -2))).toEqual(binaryStl(cube()))
  })

  it.each([
    [1, 'added there. The file is 1 byte longer'],
    [120, 'added there. The file is 120 bytes longer'],
    [-1, 'lost there. The file is 1 byte shorter'],
    [-77, 'lost there. The file is 77 bytes shorter'],
  ])('writes nothing over records that have slipped by %d bytes', async (slip, says) => {
    const whole = binaryStl([...torus(12, 8)])
    for (const index of [70, 185]) {
      const at = 84 + 50 * index + 20
      const slipped = Buffer.concat([
        whole.subarray(0, at),
        Buffer.alloc(Math.max(0, slip), 7),
        whole.subarray(at - Math.min(0, slip)),
      ])
      const { problems } = check(slipped)
      expect(problems).toMatchObject([{ severity: 'error', message: expect.stringContaining(says) }])
      expect(Math.abs(problems[0].offset - at)).toBeLessThan(200)
      expect(await repaired(slipped)).toEqual(slipped)
    }
  })

  it('drops what is left of a cut record with the count, and says so', async () => {
    const cut = binaryStl(cube()).subarray(0, -20)
    expect(check(cut).messages).toContain('Triangle 11 is cut short: the file ends after 30 of its 50 bytes.')
    expect(check(cut).problems[0].fix?.note).toContain('the cut one, 30 bytes, is dropped')
    expect(await repaired(cut)).toEqual(binaryStl(cube().slice(0, 11)))
  })
})

describe('repair of an ASCII STL', () => {
  const text = asciiStlText(cube())

  it.each([
    ['wrong normals', text.replace(/normal.*/g, 'normal 0.6 0.8 0')],
    ['normals without numbers', text.replace(/normal.*/g, 'normal')],
    ['facets without "normal"', text.replace(/ normal.*/g, '')],
    ['unreadable normals', text.replace(/normal.*/g, 'normal ? ? ?')],
    ['a missing ending', text.replace('endsolid test\n', '')],
  ])('mends %s', async (_, broken) => {
    expect(String(await repaired(broken))).toBe(text)
    const wide = (narrow: string) => Buffer.from(`\ufeff${narrow.replaceAll('\n', '\r\n')}`, 'utf16le')
    expect(await repaired(wide(broken))).toEqual(wide(text))
  })

  it('mends normals that lie far apart', async () => {
    const triangles = [...torus(40, 25), ...cube(1, [90, 0, 0])]
    const broken = asciiStlText([
      ...withNormal(cube(), [0, 0, 0]),
      ...triangles.slice(0, -1),
      ...withNormal(triangles.slice(-1), [0, 0, 0]),
    ])
    expect(String(await repaired(broken))).toBe(asciiStlText([...cube(), ...triangles]))
  })

  it('removes a broken facet only when asked to', async () => {
    const broken = text.replace('endsolid', 'facet normal 0 0 1 outer loop endloop endfacet\nendsolid')
    expect(String(await repaired(broken))).toBe(broken)
    expect(check(await changed(broken, check(broken).problems[0].fix!.change)).problems).toEqual([])
  })
})

it('recomputes even nearly right normals on request, and leaves right ones alone', async () => {
  const [first, ...rest] = cube()
  const nearly = binaryStl([{ ...first, normal: [0.01, 0, -1] }, ...rest])
  expect(await repaired(nearly)).toEqual(nearly)
  expect(await changed(nearly, stlChange('recomputeNormals'))).toEqual(binaryStl(cube()))
  const spelled = asciiStlText(cube(), 'a', (value) => value.toExponential(6))
  expect(String(await changed(spelled, stlChange('recomputeNormals')))).toBe(spelled)
})

it('refuses changes that do not fit the file', async () => {
  await expect(changed(asciiStlText(cube()), stlChange('fixCount'))).rejects.toThrow('Only a binary STL')
  for (const args of [null, { offset: -1, length: 2 }, { offset: 680, length: 5 }])
    await expect(changed(binaryStl(cube()), stlChange('remove', args))).rejects.toThrow(
      'no longer in the file',
    )
})
