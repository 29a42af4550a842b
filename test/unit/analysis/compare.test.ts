import { describe, expect, test } from 'vitest'
import { Alignment } from '@core/analysis/compare/alignment'
import { compare } from '@core/analysis/compare/compare'
import { findCuts } from '@core/analysis/compare/cuts'
import type { Backing } from '@core/bytes/backing'
import { Content } from '@core/bytes/content'
import { gap, type Difference } from '@shared/analysis/differences'
import { editedAtRandom, KiB, MiB, noise } from '../../support/analysis'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'
import { contentOf } from './hits'

async function differencesOf(a, b) {
  const all: Difference[] = []
  await compare(contentOf(a), contentOf(b), (batch) => void all.push(...batch))
  return all
}

/** Also checks that the differences ascend, are apart, and agree on the bytes between them. */
function apply(a: Buffer, b: Buffer, differences: Difference[]) {
  const parts: Buffer[] = []
  let [endA, endB] = [0, 0]
  for (const [index, difference] of differences.entries()) {
    const between = difference.a.offset - endA
    if (between !== difference.b.offset - endB || between < Math.min(index, 1))
      throw new Error(`Bad difference ${index}.`)
    parts.push(a.subarray(endA, difference.a.offset))
    endA = difference.a.offset + difference.a.length
    endB = difference.b.offset + difference.b.length
    parts.push(b.subarray(difference.b.offset, endB))
  }
  return Buffer.concat([...parts, a.subarray(endA)])
}

const brief = ({ kind, a, b }: Difference) => `${kind} ${a.offset}+${a.length} ${b.offset}+${b.length}`
const spliced = (bytes: Buffer, at: number, removed: number, added: Uint8Array | string) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)])

function prose(length: number, seed: number) {
  const random = seededRandom(seed)
  const lines = [
    '    return this.value\n',
    '  }\n\n  constructor(private readonly source) {\n',
    '\0'.repeat(90),
  ]
  let text = ''
  while (text.length < length)
    text += random.below(3) ? random.pick(lines) : `  const x${random.below(1e6)} = 1\n`
  return Buffer.from(text.slice(0, length))
}

const kinds = {
  random: (length: number, seed = 1) => noise(length, seed),
  zeros: (length: number) => Buffer.alloc(length),
  periodic: (length: number) => Buffer.alloc(length, 'abcdefg'),
  text: (length: number, seed = 1) => prose(length, seed),
}

describe.each(Object.entries(kinds))('in %s data', (name, make) => {
  test('applying the differences to A gives B, and they are no larger than the edits', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = seededRandom(seed)
      const a = make(random.pick([0, 1, 20, 300, 5000, 70_000, 600_000]), seed)
      const edits = random.pick([1, 2, 5, 40])
      const { saved, content, bytes } = editedAtRandom(a, random, edits)
      for (const differences of [await differencesOf(a, bytes), await differencesOf(saved, content)]) {
        expect(apply(a, bytes, differences).equals(bytes), `seed ${seed}`).toBe(true)
        const size = differences.reduce((sum, { a, b }) => sum + a.length + b.length, 0)
        expect(size, `seed ${seed}`).toBeLessThanOrEqual(edits * (name === 'random' ? 700 : 2000))
      }
    }
  })

  test.each([3, MiB])('%i bytes inserted or deleted near the start are one difference', async (length) => {
    const a = make(6 * MiB)
    const b = spliced(a, 1000, 0, noise(length, 9))
    expect((await differencesOf(a, b)).map(brief)).toEqual([`insert 1000+0 1000+${length}`])
    expect((await differencesOf(b, a)).map(brief)).toEqual([`delete 1000+${length} 1000+0`])
  })

  test('overwritten bytes are replacements in place', async () => {
    const a = make(MiB)
    const b = Buffer.from(a)
    const offsets = [0, 2, 40, 5000, 5100, 300_000, MiB - 1]
    for (const offset of offsets) b[offset] ^= 0x80
    expect((await differencesOf(a, b)).map(brief)).toEqual(offsets.map((at) => `replace ${at}+1 ${at}+1`))
  })
})

test.each(['random', 'text'])(
  'a large insert of like %s data stays one difference among others',
  async (name) => {
    const a = kinds[name](8 * MiB)
    const b = spliced(
      spliced(spliced(a, 7 * MiB, 1, '\x7f'), 4 * MiB, 70_000, ''),
      999,
      0,
      kinds[name](MiB, 2),
    )
    const differences = await differencesOf(a, b)
    expect(differences.map(({ kind, a, b }) => `${kind} ${a.length} ${b.length}`)).toEqual([
      `insert 0 ${MiB}`,
      'delete 70000 0',
      'replace 1 1',
    ])
  },
)

test('large files are cut for several threads only where they surely line up', async () => {
  const a = noise(64 * MiB)
  const cutsOf = async (a: Buffer, b: Buffer) =>
    (await findCuts(contentOf(a), contentOf(b), 4)).map(({ a, b }) => b - a)
  const b = spliced(a, 20 * MiB, 0, 'new')
  expect(await cutsOf(a, b)).toEqual([0, 0, 3, 3, 3])
  const repeated = Buffer.alloc(a.length, a.subarray(0, MiB))
  expect(await cutsOf(repeated, spliced(repeated, 9, 0, noise(MiB, 2)))).toEqual([0, MiB])
  expect(await cutsOf(Buffer.alloc(a.length), Buffer.alloc(a.length))).toEqual([0, 0])
})

test('a small file is found inside a large one', async () => {
  const large = noise(8 * MiB)
  const differences = await differencesOf(large, large.subarray(5 * MiB, 5 * MiB + 100))
  expect(differences.map(({ kind }) => kind)).toEqual(['delete', 'delete'])
})

function counting(read: Backing['readSync'], size: number) {
  const counter = { bytes: 0 }
  const readSync: Backing['readSync'] = (target, offset) => {
    counter.bytes += target.length
    read(target, offset)
  }
  return { counter, content: Content.of({ size, readSync, read: async (...args) => readSync(...args) }) }
}

test('unrelated files are one difference, for reads in proportion to their size', async () => {
  for (const size of [MiB, 16 * MiB]) {
    const bytes = noise(size, 1)
    const { counter, content } = counting((target, offset) => void bytes.copy(target, 0, offset), size)
    expect((await differencesOf(content, noise(size, 2))).map(brief)).toEqual([`replace 0+${size} 0+${size}`])
    expect(counter.bytes).toBeLessThan(12 * size)
  }
})

test('a terabyte is compared with its saved state without being read', async () => {
  const { counter, content: saved } = counting((target) => target.fill(0), 2 ** 40)
  const edited = saved.splice([
    { offset: 9000, length: 0, content: contentOf('new') },
    { offset: 2 ** 39, length: 2, content: contentOf('ab') },
  ])
  expect((await differencesOf(saved, edited)).map(brief)).toEqual([
    'insert 9000+0 9000+3',
    `replace ${2 ** 39}+2 ${2 ** 39 + 3}+2`,
  ])
  expect(counter.bytes).toBeLessThan(MiB)
})

test('a moved block still gives B', async () => {
  const saved = contentOf(noise(200 * KiB))
  const part = (offset: number, length: number) => saved.slice({ offset: offset * KiB, length: length * KiB })
  const moved = Content.concat([part(150, 50), part(0, 150), part(0, 20)])
  const differences = await differencesOf(saved, moved)
  expect(apply(bytesOf(saved), bytesOf(moved), differences).equals(bytesOf(moved))).toBe(true)
  expect(differences).toHaveLength(2)
})

describe('an alignment', () => {
  test('holds each document once, with equal bytes side by side', async () => {
    const a = noise(20_000)
    const { bytes: b } = editedAtRandom(a, seededRandom(4), 30)
    const alignment = new Alignment({ a: contentOf(a), b: contentOf(b) })
    await alignment.build()
    const seen = { a: [] as number[], b: [] as number[] }
    for (let start = 0; start < alignment.cellCount; start += 77) {
      const cells = await alignment.cells(start, 77)
      for (const [at, index] of cells.differences.entries()) {
        if (index < 0 && cells.a.values[at] !== cells.b.values[at])
          throw new Error(`Cell ${start + at} differs.`)
        for (const side of ['a', 'b'] as const) {
          if (cells[side].offsets[at] !== seen[side].length)
            throw new Error(`Cell ${start + at} is misplaced.`)
          if (cells[side].values[at] !== gap) seen[side].push(cells[side].values[at])
        }
      }
    }
    expect([a.equals(Buffer.from(seen.a)), b.equals(Buffer.from(seen.b))]).toEqual([true, true])
  })

  test('past its limit, lets the last difference stand for the rest', async () => {
    const a = noise(10_000)
    const b = Buffer.from(a.map((byte, at) => (at % 100 === 50 ? ~byte : byte)))
    const alignment = new Alignment({ a: contentOf(a), b: contentOf(b) }, 10)
    await alignment.build()
    expect(alignment).toMatchObject({ count: 10, isCutShort: true, cellCount: 10_000 })
    expect(brief(alignment.at(9))).toBe('replace 950+9050 950+9050')
  })
})
