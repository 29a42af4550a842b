import { expect, it } from 'vitest'
import { repair } from '@core/inspection/repair'
import { rangeEnd, type ByteRange } from '@shared/range'
import { mutate, seededRandom } from '../../support/random'
import { asciiStl, asciiStlText, binaryStl, cube, tetrahedron } from '../../support/stl'
import { bytesOf } from '../../support/unit'
import { check, contentOf, detect, exported, fieldsOf, verticesIn } from './helpers'

const twoSolids = asciiStlText(tetrahedron(), 'a') + asciiStlText(tetrahedron(), 'b')

/** Swaps, drops and repeats whole words, which random bytes would hardly ever do. */
function shuffleWords(text: string, random: ReturnType<typeof seededRandom>) {
  const words = text.split(/(?<=\s)(?=\S)/)
  for (let left = 1 + random.below(6); left > 0; left--)
    words.splice(
      random.below(words.length),
      random.below(4),
      ...(random.below(2) ? [random.pick(words)] : []),
    )
  return Buffer.from(words.join(''))
}

function expectSoundTree(bytes: Buffer) {
  const fields = fieldsOf(bytes)
  const open: (ByteRange & { next: number })[] = [{ offset: 0, length: bytes.length, next: 0 }]
  for (const field of fields) {
    const parent = open[field.path.length - 1]
    if (field.offset < parent.next || field.length < 0 || rangeEnd(field) > rangeEnd(parent))
      expect.fail(`${field.name} at ${field.offset} is out of place`)
    parent.next = rangeEnd(field)
    open[field.path.length] = { ...field, next: field.offset }
  }
  return fields
}

it.each([
  ['binary', (random) => mutate(binaryStl(cube(), { header: 'solid COLOR=abcd' }), random)],
  ['ASCII', (random) => mutate(asciiStl(tetrahedron()), random)],
  ['UTF-16', (random) => mutate(Buffer.from(`\ufeff${twoSolids}`, 'utf16le'), random)],
  ['shuffled', (random) => shuffleWords(twoSolids, random)],
] as [string, (random: ReturnType<typeof seededRandom>) => Buffer][])(
  'survives damage to a %s file, and all its readers agree',
  async (_, damage) => {
    for (let seed = 0; seed < Number(process.env.STL_SEEDS ?? 200); seed++) {
      const bytes = damage(seededRandom(seed))
      const context = `seed ${seed}`
      detect(bytes)
      const { summary, problems } = check(bytes)
      expect(
        problems.filter((problem) => problem.offset < 0 || rangeEnd(problem) > bytes.length),
        context,
      ).toEqual([])
      expect(JSON.parse(JSON.stringify(summary)), context).toEqual(summary)
      const triangles = expectSoundTree(bytes).filter(({ name }) => /^Triangle \d/.test(name))
      expect(triangles.length, context).toBe(summary.triangles)
      if (seed % 5 > 0) continue
      expect(verticesIn(await exported(bytes, 'stl-ascii')), context).toEqual(verticesIn(bytes))
      const { content, fixed } = await repair({ source: contentOf(bytes), parser: 'stl' })
      const isRestored = fixed.some(({ fix }) => fix.label.startsWith('Restore the vert'))
      expect(verticesIn(bytesOf(content)).slice(0, summary.triangles), context).toEqual(
        verticesIn(isRestored ? binaryStl(cube()) : bytes),
      )
    }
  },
)
