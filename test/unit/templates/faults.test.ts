import fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { inspect } from '@core/inspection/inspect'
import { checkTemplate, loadTemplate } from '@core/templates/library'
import { isCancelled } from '@shared/errors'
import { seededRandom } from '../../support/random'
import { applied, templateText, withTemplate } from '../../support/templates'

describe('a faulty template', () => {
  // "§" marks where the fault lies.
  it.each([
    ['seq:\n  - id: a\n    §sise: 1', 'cannot have the key "sise"'],
    ['seq:\n  - id: §A', 'lower-case letter'],
    ['seq: [{ id: a, type: §u3 }]', 'no type named "u3"'],
    ['seq: [{ id: §a }]', 'needs a "type", "size"'],
    ['seq: [{ id: a, size: 1 }, { id: §a, size: 1 }]', 'already has something named "a"'],
    ["seq: [{ id: a, size: '1 + §b' }]", 'no field named "b"'],
    ['seq: [{ id: a, size: §_index }]', 'only within a repeat'],
    [
      'instances:\n  a:\n    value: |\n      1 +\n        2 §* "x"',
      '"*" does not apply to an integer and a string',
    ],
    ['instances: { a: { value: "\\"x\\" §&& true" } }', 'Write "and"'],
    ['instances: { a: { value: b }, b: { value: §a } }', 'a depends on itself'],
    ['instances: { a: { value: 1 §/ 0 } }', 'divides by zero'],
    ['seq: [{ id: a, type: §t(1) }]\ntypes: { t: {} }', 't takes 0 arguments, but is given 1'],
    ['seq: []\n§seq: []', 'given twice'],
    ['seq: §*nothing', 'No anchor'],
    ['seq: [1§', 'not valid YAML'],
  ])('%j', async (body, cause) => {
    const lines = templateText(body).split('§')[0].split('\n')
    expect(await checkTemplate({ text: templateText(body.replace('§', '')) })).toEqual([
      { line: lines.length, column: lines.at(-1)!.length + 1, message: expect.stringContaining(cause) },
    ])
  })

  it('has all its faults listed, in order', async () => {
    const faults = await checkTemplate({
      text: templateText('types: { t: { seq: [{ id: a, type: x }] } }\nseq: [{ id: a, type: y }]'),
    })
    expect(faults.map(({ line }) => line)).toEqual([2, 3])
  })

  it('is refused or applied, whatever is mangled', async () => {
    const text = readFileSync('templates/tzif.ksy', 'utf8').replace(/^ *doc:.*\n/gm, '')
    const words = text.split(/(?<=[\s(.])/)
    const data = Buffer.concat([
      Buffer.from('TZif2'),
      Buffer.alloc(15),
      Buffer.from('00000001'.repeat(6), 'hex'),
      seededRandom(1)
        .bytes(40)
        .map((byte) => byte % 2),
    ])
    let applications = 0
    for (const [to, from] of fc.sample(fc.tuple(fc.nat(words.length - 1), fc.nat(words.length - 1)), {
      seed: 1,
      numRuns: 200,
    })) {
      const { parser, faults } = await loadTemplate({ text: words.with(to, words[from]).join('') })
      expect(faults.length > 0).toBe(!parser)
      if (!parser) continue
      const parsed = applied(parser, data)
      await Promise.all([parsed.problems(), parsed.fields(), parsed.answers('_root')])
      applications++
    }
    expect(applications).toBeGreaterThan(20)
  })
})

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n')

describe('limits', () => {
  it.each([
    [
      'an alias bomb',
      `-a0: &a0 [x, x]\n${times(40, (n) => `-a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`,
      'at most 200,000 values',
    ],
    ['deep YAML', `-a: ${'['.repeat(5000)}${']'.repeat(5000)}`, 'more than 100 levels'],
    [
      'a deep expression',
      `instances: { a: { value: ${'('.repeat(5000)}1${')'.repeat(5000)} } }`,
      'more than 100 levels',
    ],
    ['a long expression', `instances: { a: { value: ${'1+'.repeat(50_000)}1 } }`, 'too long a chain'],
    ['a long text', `doc: ${'x'.repeat(2 ** 20)}`, 'at most 1 MiB'],
  ])('refuses %s', async (_, body, cause) => {
    expect((await checkTemplate({ text: templateText(body) }))[0].message).toContain(cause)
  })

  const doubling = (first: string, operator: string) =>
    `seq: [{ id: a, size: 0, if: v40 == v0 }]\ninstances:\n  v0: { value: '${first}' }\n${times(40, (n) => `  v${n + 1}: { value: v${n} ${operator} v${n} }`)}`

  it.each([
    [
      'an endless repeat',
      'seq: [{ id: a, size: 0, repeat: until, repeat-until: false }]',
      'a repeats 1,024 times',
    ],
    [
      'a repeat of nothing',
      'seq: [{ id: a, size: 0, repeat: expr, repeat-expr: 0xffffffff }]',
      'a repeats 65,536 times',
    ],
    ['endless recursion', 'seq: [{ id: a, type: test }]', 'nested too deeply'],
    [
      'an instance that needs itself',
      'seq: [{ id: a, size: b }]\ninstances: { b: { value: b.as<u1> } }',
      'nested too deeply',
    ],
    ['a growing number', doubling('3', '*'), 'more than 512 bits'],
    ['a growing string', doubling('"ab"', '+'), 'more than 16 MiB'],
  ])('stops %s', async (_, body, cause) => {
    const parsed = await withTemplate(body, '01')
    expect(await parsed.problems()).toMatchObject([
      { severity: 'error', message: expect.stringContaining(cause) },
    ])
    expect((await parsed.answers('_root')).notes[0]).toContain(cause)
    expect((await parsed.root()).count).toBeGreaterThan(0)
  })

  it.each([
    ['types', (n: number) => `seq: [{ id: a, type: t${n} }, { id: b, type: t${n} }]`, '500,000 structures'],
    [
      'instances',
      (n: number) =>
        `seq: [{ id: n, type: u1 }], instances: { a: { pos: 0, type: t${n} }, b: { pos: 0, type: t${n} } }`,
      '20,001 instances',
    ],
  ])('stops %s that double at each level', async (_, type, cause) => {
    const body = `seq: [{ id: a, type: t40 }]\ntypes:\n  t0: {}\n${times(40, (n) => `  t${n + 1}: { ${type(n)} }`)}`
    expect(await (await withTemplate(body, '01')).problems()).toMatchObject([
      { message: expect.stringContaining(cause) },
    ])
  })

  it('does not follow a pointer back into itself', async () => {
    const parsed = await withTemplate(
      'seq: [{ id: at, type: u1 }]\ninstances: { next: { pos: at, type: test } }',
      '0100',
    )
    expect(await parsed.problems()).toMatchObject([
      { severity: 'warning', message: 'next.next leads back to a structure around it.' },
    ])
    expect((await parsed.fields()).map(({ name }) => name)).toEqual(['at', 'next', 'at', 'next'])
    expect(await parsed.value('next.next.next.at')).toBe(0)
  })

  it.each(['{ id: a, type: strz, repeat: eos }', '{ id: a, terminator: 1 }'])(
    'can cancel %s over a terabyte',
    async (field) => {
      const { parser, source } = await withTemplate(`seq: [${field}]`, Content.repeat(Buffer.of(0), 2 ** 40))
      const controller = new AbortController()
      let reports = 0
      const onProgress = () => void (++reports === 5 && controller.abort())
      await expect(inspect({ source, parser }, { signal: controller.signal, onProgress })).rejects.toSatisfy(
        isCancelled,
      )
    },
  )
})
