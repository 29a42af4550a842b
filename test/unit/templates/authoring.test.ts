import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { unsupervised } from '@core/jobs/job'
import { formatFor } from '@core/structure/registry'
import { walk } from '@core/structure/tree/tree-queries'
import { blankTemplate, recordLengths, withField, withRecords } from '@core/templates/authoring'
import { templateParser } from '@core/templates/library'
import { offersAt } from '../../../src/renderer/features/templates/completion'
import { seededRandom } from '../../support/random'
import { sensorLog } from '../../support/records'

const blank = blankTemplate('2024 Sensor Log.bin')
const name = (text: string, name: string, type: string, offset: number, length: number) =>
  withField(text, { name, type, offset, length })

async function parsed(text: string, bytes: Buffer) {
  const [format, source] = [formatFor(await templateParser({ text })), Content.fromBytes(bytes)]
  const { problems } = await format.check(source, unsupervised)
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([])
  const fields = [...walk(await format.fields(source, unsupervised))]
  return (wanted: string) => fields.filter((field) => field.name === wanted)
}

describe('naming fields', () => {
  test('in any order, before or after repeating, each lands on its bytes in every record', async () => {
    const bytes = sensorLog(6)
    const places = [
      ['count', 'u4le', 4, 4],
      ['time', 'u4le', 16, 4],
      ['sensor', 'u2le', 20, 2],
      ['celsius', 'f4le', 22, 4],
      ['room', 'str', 26, 8],
    ] as const
    for (let seed = 0; seed < 12; seed++) {
      const random = seededRandom(seed)
      const steps = [...places, null]
        .map((step) => ({ step, key: random.next() }))
        .sort((a, b) => a.key - b.key)
      let text = blank
      for (const { step } of steps)
        text = step
          ? name(text, step[0], step[1], step[2] + (step[2] < 16 ? 0 : 22 * random.below(6)), step[3])
          : withRecords(text, { offset: 16, length: 22 }, bytes.length)
      const named = await parsed(text, bytes)
      const starts = [0, 1, 2, 3, 4, 5].map((index) => 16 + 22 * index)
      expect(named('count').map(({ raw }) => Number(raw))).toEqual([6])
      expect(named('time').map(({ raw }) => Number(raw))).toEqual(starts.map((at) => bytes.readUInt32LE(at)))
      expect(named('celsius').map(({ raw }) => raw)).toEqual(starts.map((at) => bytes.readFloatLE(at + 6)))
      expect(named('room').map(({ offset }) => offset)).toEqual(starts.map((at) => at + 10))
    }
  })

  test('bytes that are left over are no error, and the length can be corrected', async () => {
    const bytes = Buffer.concat([sensorLog(4), Buffer.alloc(3)])
    const wrong = withRecords(name(blank, 'time', 'u4le', 16, 4), { offset: 16, length: 13 }, bytes.length)
    const named = await parsed(withRecords(wrong, { offset: 16, length: 22 }, bytes.length), bytes)
    expect(named('time').map(({ offset }) => offset)).toEqual([16, 38, 60, 82])
  })

  test('what was typed stays, and a field past one of varying size goes by its position', async () => {
    const typed =
      'meta: { id: mine }\nseq:\n  # The name\n  - id: title\n    type: strz\n    encoding: ASCII\n'
    const text = name(typed, 'Größe in kB', 'u1', 5, 1)
    expect(text).toContain('# The name')
    expect((await parsed(text, Buffer.from('ab\0..\x07')))('gro_e_in_k_b')).toMatchObject([{ value: '7' }])
  })

  test('what cannot be laid out is refused with its cause', () => {
    const one = name(blank, 'a', 'u4le', 2, 4)
    expect(() => name(one, 'b', 'u2le', 4, 2)).toThrow('overlap the field a')
    expect(() => name(one, 'A', 'u1', 9, 1)).toThrow('already a field named a')
    expect(() => name(one, '名', 'u1', 9, 1)).toThrow('Latin letters')
    expect(() => withRecords(one, { offset: 0, length: 4 }, 40)).toThrow('The field a does not fit')
    expect(() => name(withRecords(one, { offset: 0, length: 8 }, 40), 'b', 'u2le', 15, 2)).toThrow(
      'past the end of their record',
    )
    expect(() => name('seq: [', 'b', 'u1', 0, 1)).toThrow('not valid YAML')
  })
})

test('the record length is found in the data, and noise suggests none', () => {
  expect(recordLengths(sensorLog(300).subarray(16))[0]).toBe(22)
  for (let seed = 0; seed < 20; seed++) {
    const random = seededRandom(seed)
    const length = 6 + random.below(120)
    const [pattern, bytes] = [random.bytes(length), random.bytes(40 * length)]
    for (const at of bytes.keys())
      if (pattern[at % length] % 3 === 0 || at % length < 2) bytes[at] = pattern[at % length]
    expect(recordLengths(bytes)[0], `seed ${seed}`).toBe(length)
  }
  expect(recordLengths(seededRandom(1).bytes(8000))).toEqual([])
  expect(recordLengths(Buffer.alloc(4000))).toEqual([])
  expect(recordLengths(Buffer.alloc(0))).toEqual([])
})

test('completion offers what fits the place', () => {
  const rest = '\ntypes:\n  point:\n    seq:\n      - id: x\nenums:\n  kind:\n    1: one\n'
  const labels = (before: string) => offersAt(before, rest).map(({ label }) => label)
  expect(labels('se')).toContain('seq')
  expect(labels('meta:\n  en')).toContain('endian')
  expect(labels('seq:\n  - id: a\n    re')).toContain('repeat-expr')
  expect(labels('seq:\n  - id: a\n    type: p').slice(0, 2)).toEqual(['point', 'u1'])
  expect(labels('seq:\n  - id: a\n    enum: ')).toEqual(['kind'])
  expect(labels('meta:\n  id: m\nseq:\n  - id: a\n  - size: ').slice(0, 2)).toEqual(['a', 'x'])
  expect(labels('instances:\n  b:\n    p')).toContain('pos')
})
