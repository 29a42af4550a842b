import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { runJob } from '@core/jobs/run-job'
import { jsonStart, layOutJson } from '@core/range-views/json-layout'
import { textPageJob, type TextPageParams } from '@core/range-views/jobs'
import { iconv } from '@core/text/iconv'
import { textPageSize } from '@shared/bridge/range-views'
import { seededRandom, type Random } from '../../support/random'

const defaults = { page: 0, chosen: null, declared: null, identified: null, laysOutJson: true }
const read = (bytes: Uint8Array | string, params: Partial<TextPageParams> = {}) =>
  runJob(textPageJob, { source: Content.fromBytes(Buffer.from(bytes)), ...defaults, ...params })

async function readAll(bytes: Buffer, params: Partial<TextPageParams> = {}) {
  let text = ''
  for (let page = 0; page * textPageSize < bytes.length; page++)
    text += (await read(bytes, { ...params, page })).text
  return text
}

function randomJson(random: Random, depth: number) {
  const items = () => Array.from({ length: random.below(5) }, () => randomJson(random, depth - 1))
  if (depth === 0) return random.pick([null, true, -1.5e-7, 42, '', 'a "b" \\', '{[,: ]}', 'é😀'])
  return random.below(2) ? items() : Object.fromEntries(items().map((item, index) => [`k ${index}`, item]))
}

describe('pages', () => {
  test.each([
    ['utf-8', 'aé€😀'],
    ['utf-16le', 'a€😀😀'],
    ['utf-16be', 'a€😀😀'],
    ['utf-32be', 'a€😀'],
    ['shift_jis', 'a表ソ能ｱ'],
    ['euc-jp', 'a日本ｱ'],
    ['gb18030', 'a1中😀'],
    ['big5', 'a功蓋'],
    ['cp037', 'aZé'],
  ])('of %s, each read by itself, join to the whole text', async (chosen, characters) => {
    const random = seededRandom(7)
    const choices = [...characters, '\r\n']
    const text = Array.from({ length: 180_000 }, () => random.pick(choices)).join('')
    const joined = await readAll(iconv.encode(text, chosen), { chosen })
    expect(joined === text.replaceAll('\r\n', '\n')).toBe(true)
  })

  test.each([
    ['gb18030', '😀'],
    ['big5hkscs', '𠄌'],
  ])('of %s keep a character that ends one byte into a page of ASCII', async (chosen, character) => {
    const before = textPageSize + 1 - iconv.encode(character, chosen).length
    const text = `${'a'.repeat(before)}${character}bcd`
    expect((await readAll(iconv.encode(text, chosen), { chosen })).slice(before)).toBe(`${character}bcd`)
  })

  test('the last one of 1 TiB is read directly', async () => {
    const source = Content.concat([
      Content.repeat(Buffer.from('é'), 2 ** 40),
      Content.fromBytes(Buffer.from('end')),
    ])
    expect((await read('', { source, page: 2 ** 40 / textPageSize })).text).toBe('end')
  })
})

describe('the encoding', () => {
  const russian =
    'Это простой текст на русском языке, и он написан для проверки того, как работает программа.'
  const bytes = iconv.encode(russian, 'koi8-r')

  test('is the chosen one, then the declared, then the identified, then the detected', async () => {
    const all = { chosen: 'cp866', declared: 'Windows-1251', identified: 'iso-8859-5' }
    expect(await read(bytes, all)).toMatchObject({ encoding: 'cp866', basis: 'chosen' })
    expect(await read(bytes, { ...all, chosen: null })).toMatchObject({
      encoding: 'windows-1251',
      basis: 'declared',
    })
    expect((await read(bytes, { identified: 'iso-8859-5', declared: 'klingon' })).encoding).toBe('iso-8859-5')
    expect(await read(bytes)).toMatchObject({ encoding: 'koi8-r', basis: 'detected', text: russian })
  })

  test('takes the byte order of a bare UTF-16 from the mark, which is not shown', async () => {
    const marked = iconv.encode('héllo', 'utf-16be', { addBOM: true })
    expect(await read(marked, { declared: 'UTF-16' })).toMatchObject({ encoding: 'utf-16be', text: 'héllo' })
  })

  test('falls back to UTF-8 for binary data, and an unknown choice is refused', async () => {
    expect((await read(seededRandom(8).bytes(500))).basis).toBe('fallback')
    await expect(read('a', { chosen: 'klingon' })).rejects.toThrow('not a known text encoding')
  })
})

test('controls and bidirectional overrides are escaped, but line breaks and tabs stay', async () => {
  const { text } = await read('a\0\x1b[2J\u202egpj\u2066\u2028\x85\r\tb\r\nc', { chosen: 'utf-8' })
  expect(text).toBe('a\\x00\\x1B[2J\\u202Egpj\\u2066\\u2028\\x85\\x0D\tb\nc')
  expect((await read(Buffer.from('c115c2', 'hex'), { chosen: 'cp037' })).text).toBe('A\nB')
})

describe('JSON', () => {
  test('is laid out as JSON.stringify would, wherever it is cut', () => {
    const random = seededRandom(9)
    for (let round = 0; round < 500; round++) {
      const value = randomJson(random, 3)
      const text = JSON.stringify(value, null, random.pick([0, 1, '\t', '\r\n']))
      const cut = random.below(text.length)
      const head = layOutJson(text.slice(0, cut), jsonStart)
      expect(head.text + layOutJson(text.slice(cut), head.state).text).toBe(JSON.stringify(value, null, 2))
    }
  })

  test('keeps big numbers, escapes, repeated keys and their order', async () => {
    const { text } = await read('{"2":12345678901234567890123,"1":1.10E+400,"1":"\\u0041"}')
    expect(text).toBe('{\n  "2": 12345678901234567890123,\n  "1": 1.10E+400,\n  "1": "\\u0041"\n}')
  })

  test.each([
    ['{"a":1}\n{"a":2}\n', '{\n  "a": 1\n}\n{\n  "a": 2\n}'],
    ['{"a":[1,"cut', '{\n  "a": [\n    1,\n    "cut'],
    ['[1 2]', '[\n  1\n  2\n]'],
    ['[section]\nkey = a, b', '[section]\nkey = a, b'],
  ])('%j shows as %j', async (source, text) => expect((await read(source)).text).toBe(text))

  test('stays as it is on request', async () => {
    expect(await read('[1,2]', { laysOutJson: false })).toMatchObject({ text: '[1,2]', isJson: true })
  })

  test('of many pages joins up, and a checkpoint gives the same page', async () => {
    const random = seededRandom(10)
    const value = Array.from({ length: 9000 }, () => randomJson(random, 3))
    const bytes = Buffer.from(JSON.stringify(value))
    expect((await readAll(bytes)) === JSON.stringify(value, null, 2)).toBe(true)
    const { text, checkpoints } = await read(bytes, { page: 17 })
    expect(checkpoints.map(({ page }) => page)).toEqual([16])
    expect((await read(bytes, { page: 17, resume: checkpoints[0] })).text).toBe(text)
  })

  test('that nests without end stays in proportion', async () => {
    const { text } = await read('['.repeat(textPageSize))
    expect(text.length).toBeLessThan(70 * textPageSize)
  })
})
