import { expect, test } from 'vitest'
import { parseHexBytes, parseHexPattern } from '@shared/byte-pattern'

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')

test.each([
  ['AA-BB', 'aabb'],
  ['-aa--bb-', 'aabb'],
  ['A', '0a'],
  ['A BC D', '0abc0d'],
  ['0xDE, 0xAD, 0xF', 'dead0f'],
  ['0xDE0xAD', 'dead'],
  ['\\xde\\XAD:0f\n', 'dead0f'],
  [' ', ''],
])('%j is the same bytes with and without wildcards', (text, bytes) => {
  expect(hex(parseHexBytes(text))).toBe(bytes)
  expect(hex(parseHexPattern(text).values)).toBe(bytes)
  expect(hex(parseHexPattern(text).masks)).toBe('f'.repeat(bytes.length))
})

test.each([
  ['ABC', '"ABC" has an odd number of digits'],
  ['-1', '"1" has an odd number of digits'],
  ['0-9', '"0" has an odd number of digits'],
  ['4G', '"G" is not a hex digit'],
  ['\u001b0', '"\\x1B" is not a hex digit'],
])('%j is refused by both', (text, message) => {
  expect(() => parseHexBytes(text)).toThrow(message)
  expect(() => parseHexPattern(text)).toThrow(message)
})

test('a wildcard stands for one digit of a pair, and only in a pattern', () => {
  const { values, masks } = parseHexPattern('89 ?? 4? ?c 7')
  expect([hex(values), hex(masks)]).toEqual(['8900400c07', 'ff00f00fff'])
  expect(() => parseHexPattern('89 ? 50')).toThrow('odd number of digits')
  expect(() => parseHexBytes('4?')).toThrow('"?" is not a hex digit.')
})
