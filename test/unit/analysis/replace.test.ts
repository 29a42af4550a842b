import { expect, test } from 'vitest'
import { planReplace } from '@core/analysis/search/replace'
import { Content } from '@core/bytes/content'
import { editedAtRandom, KiB } from '../../support/analysis'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'
import { contentOf } from './hits'

async function replaced(bytes, query, text: string, options = {}) {
  const source = contentOf(bytes)
  const { isHex = false, only } = options
  const { splices, count } = await planReplace({ source, query, replacement: { text, isHex }, only })
  return { count, splices, text: bytesOf(source.splice(splices)).toString('latin1') }
}

const hex = (text: string) => ({ kind: 'hex', text })
const plain = (text: string, ignoreCase = false) => ({ kind: 'text', text, encoding: 'utf-8', ignoreCase })
const regex = (text: string) => ({ kind: 'regex', text, ignoreCase: false })

test('takes overlapping matches from left to right', async () => {
  expect(await replaced('aaaaa', plain('aa'), 'b')).toMatchObject({ count: 2, text: 'bba' })
})

test.each([
  [plain('aba'), /aba/g, ''],
  [plain('AB', true), /ab/g, 'longer'],
  [regex('(a+)(b)'), /(a+)(b)/g, '$2-$1$$$&'],
  [regex('(?<=c)(?<letter>a|b)'), /(?<=c)(?<letter>a|b)/g, '[$<letter>]'],
])('agrees with String.replace on an edited document: %o', async (query, expression, replacement) => {
  const random = seededRandom(3)
  const make = (length: number) => Buffer.from(random.bytes(length).map((byte) => 97 + (byte % 3)))
  const { content, bytes } = editedAtRandom(make(300 * KiB), random, 30, make)
  const result = await replaced(content, query, replacement)
  expect(result.text).toBe(bytes.toString().replace(expression, replacement))
  expect(result.count).toBe(bytes.toString().match(expression)!.length)
})

test('keeps the bytes and nibbles under wildcards, while the length changes', async () => {
  const bytes = Buffer.from('aa12cc00aa34cc', 'hex')
  const { text } = await replaced(bytes, hex('AA ?? CC'), '?B ?? F? EE')
  expect(Buffer.from(text, 'latin1').toString('hex')).toBe('ab12fcee00ab34fcee')
  await expect(replaced(bytes, hex('AA'), '00 ??')).rejects.toThrow('byte 2 has nothing to keep')
})

test('writes numbers, escapes and hex for text', async () => {
  const number = { kind: 'number', text: '258', type: 'uint16', byteOrder: 'big' }
  expect((await replaced('x\x01\x02', number, '0x4142')).text).toBe('xAB')
  expect((await replaced('a b', regex(' '), '\\x00\\n\\\\')).text).toBe('a\0\n\\b')
  expect((await replaced('a b', plain(' '), 'FF 00', { isHex: true })).text).toBe('a\xff\0b')
  await expect(replaced('a', regex('a'), '$1')).rejects.toThrow('no such group')
  await expect(replaced('a', regex('a'), '\\q')).rejects.toThrow('unknown escape')
})

test('replaces one match only if the range is one', async () => {
  expect((await replaced('abab', plain('ab'), 'X', { only: { offset: 2, length: 2 } })).text).toBe('abX')
  expect((await replaced('abab', plain('ab'), 'X', { only: { offset: 1, length: 2 } })).count).toBe(0)
  expect((await replaced('abab', plain('ab'), 'X', { only: { offset: 0, length: 3 } })).count).toBe(0)
})

test('a million replacements make a few thousand pieces', async () => {
  const result = await replaced(Content.repeat(Buffer.from('ab.'), 3_000_000), plain('ab'), 'xyz')
  expect(result.count).toBe(1_000_000)
  expect(result.splices.length).toBeLessThan(5000)
  expect(result.text === 'xyz.'.repeat(1_000_000)).toBe(true)
})

test.each([
  [plain('trial'), 'pro', 'zeros', 'a trial b', 'a pro\0\0 b'],
  [{ ...plain('ab'), encoding: 'utf-16le' }, 'c', 'spaces', 'a\0b\0!\0', 'c\0 \0!\0'],
  [regex('a+'), 'xx', 'spaces', 'a,aaa', 'xx,xx '],
])('pads a shorter replacement: %o', async (query, text, pad, before, after) => {
  const source = contentOf(before)
  const { splices } = await planReplace({ source, query, replacement: { text, isHex: false, pad } })
  expect(bytesOf(source.splice(splices)).toString('latin1')).toBe(after)
})

test('tells that bytes would move, even where the length comes out the same', async () => {
  const replacement = { text: 'xx', isHex: false }
  const plan = await planReplace({ source: contentOf('a,aa,aaa'), query: regex('a+'), replacement })
  expect(plan).toMatchObject({ count: 3, shorter: 1, longer: 1 })
})
