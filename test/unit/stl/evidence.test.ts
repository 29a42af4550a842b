import { describe, expect, it } from 'vitest'
import { repair } from '@core/inspection/repair'
import { seededRandom } from '../../support/random'
import { asciiStlText, binaryStl, cube, flipped, normalOf, torus, type Triangle } from '../../support/stl'
import { bytesOf } from '../../support/unit'
import { changed, check, contentOf, detect, verticesIn } from './helpers'

const ring = [...torus(10, 6, 31.7, 9.3)]
const whole = binaryStl(ring)
const recordAt = (index: number) => 84 + 50 * index
const spliced = (bytes: Buffer, at: number, length: number, added: Iterable<number> = []) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from([...added]), bytes.subarray(at + length)])
const withNormal = (triangles: Triangle[], index: number, normal: Triangle['normal']) =>
  triangles.with(index, { ...triangles[index], normal })

async function repaired(input: Buffer | string) {
  const { content, ...rest } = await repair({ source: contentOf(input) })
  return { bytes: bytesOf(content), ...rest }
}

async function expectLeftAlone(damaged: Buffer | string, where?: string) {
  const { bytes, isReadable } = await repaired(damaged)
  expect([bytes.equals(Buffer.from(damaged)), isReadable], where).toEqual([true, false])
}

describe('a byte that is lost or added', () => {
  it.for([0, 2, 60, 118, 119])('in triangle %d is found, and its place is guessed', async (index) => {
    for (const within of [1, 14, 30, 41]) {
      const at = recordAt(index) + within
      for (const damaged of [spliced(whole, at, 1), spliced(whole, at, 0, [0x55])]) {
        expect(detect(damaged)).not.toBeNull()
        const { problems } = check(damaged)
        expect(problems, `at ${at}`).toMatchObject([{ severity: 'error', fix: { kind: 'guess' } }])
        expect(verticesIn(await changed(damaged, problems[0].fix!.change)), `at ${at}`).toEqual(
          verticesIn(whole),
        )
      }
    }
    await expectLeftAlone(spliced(whole, recordAt(index) + 20, 1))
  })

  it.for([3, 80, 82])('at %d, in the header or count, is found', async (at) => {
    const damaged = spliced(whole, at, 1)
    await expectLeftAlone(damaged)
    expect((await changed(damaged, check(damaged).problems[0].fix!.change)).subarray(80)).toEqual(
      whole.subarray(80),
    )
  })

  it('is found with a second one in the header, which looks much like swapped words', async () => {
    const small = binaryStl(cube())
    for (const damaged of [spliced(small, 4, 2), spliced(small, 4, 0, [1, 2])]) await expectLeftAlone(damaged)
  })

  it('is found in a small model of round numbers', async () => {
    for (const at of [recordAt(0) + 20, recordAt(11) + 15])
      await expectLeftAlone(spliced(binaryStl(cube(2, [1, 1, 1])), at, 1), `at ${at}`)
  })

  it('is not what a cut attribute word or a final line break is taken for', async () => {
    expect((await repaired(whole.subarray(0, -1))).bytes).toEqual(whole)
    expect(check(spliced(whole, whole.length, 0, [10])).messages).toEqual([
      'The last triangle is followed by 1 byte.',
    ])
  })
})

describe('damaged vertices', () => {
  it('get a changed byte back from their neighbours', async () => {
    for (let within = 12; within < 48; within++) {
      const at = recordAt(37) + within
      expect(
        (await repaired(spliced(whole, at, 1, [whole[at] ^ 0x10]))).bytes.equals(whole),
        `at ${within}`,
      ).toBe(true)
    }
  })

  it('keep their normals when overwritten or wiped', async () => {
    const random = seededRandom(2)
    for (const length of [6, 20, 300])
      await expectLeftAlone(
        spliced(whole, recordAt(50) + 14, length, random.bytes(length)),
        `${length} bytes`,
      )
    await expectLeftAlone(spliced(whole, 1024, 512, Buffer.alloc(512)))
  })

  it('keep their normals in text too', async () => {
    await expectLeftAlone(asciiStlText(ring).replace(/vertex \d/, 'vertex 7'))
  })
})

describe('a wrong normal', () => {
  const kindOf = (triangles: Triangle[]) =>
    check(binaryStl(triangles)).problems.find(({ fix }) => fix)?.fix?.kind

  it('is overruled by vertices that neighbours confirm, even in an open surface', () => {
    expect(kindOf(withNormal(ring, 30, [1, 0, 0]))).toBe('proved')
    expect(kindOf(withNormal(ring.slice(0, 72), 30, [1, 0, 0]))).toBe('proved')
  })

  it('is only guessed to be wrong if a vertex stands alone, or the triangle is flipped', () => {
    expect(kindOf(withNormal(cube().slice(0, 3), 2, [0.6, 0.8, 0]))).toBe('guess')
    expect(kindOf(ring.with(5, { ...flipped(ring[5]), normal: normalOf(ring[5]) }))).toBe('guess')
  })
})

it('does not vouch for text in UTF-16', () =>
  expectLeftAlone(Buffer.from(`\ufeff${asciiStlText(ring)}`, 'utf16le')))

it('says how many triangles a cut took', async () => {
  const { fixed, isReadable } = await repaired(whole.subarray(0, recordAt(100)))
  expect([isReadable, fixed[0].fix.kind, fixed[0].fix.note]).toEqual([
    true,
    'salvage',
    expect.stringContaining('20 triangles are lost'),
  ])
})

it('does not end a text that is cut within a number, nor pass a misspelt keyword', async () => {
  const text = asciiStlText(ring)
  await expectLeftAlone(text.slice(0, text.search(/\d{3}\s+endloop/)))
  await expectLeftAlone(text.replace('endloop', 'endlXop'))
  await expectLeftAlone(text.replace('vertex ', 'vertex'))
  await expectLeftAlone(text.replace(' facet', '\x06 facet'))
})
