import { describe, expect, test } from 'vitest'
import { planValueEdit, valueTypes, type ValueTypeId } from '@shared/values/value-types'
import { seededRandom } from '../../support/random'

const bytesOf = (hex: string) => Uint8Array.from(Buffer.from(hex, 'hex'))
const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')
const ids = Object.keys(valueTypes) as ValueTypeId[]

describe('known vectors, both ways', () => {
  test.each([
    ['bits', 'a5', 'little', '1010 0101'],
    ['uleb128', 'e58e26', 'little', '624485'],
    ['uleb128', 'ffffffffffffffffff01', 'big', '18446744073709551615'],
    ['sleb128', 'c0bb78', 'little', '-123456'],
    ['sleb128', 'c000', 'little', '64'],
    ['sleb128', '8080808080808080807f', 'little', '-9223372036854775808'],
    ['unix32', '7fffffff', 'big', '2038-01-19 03:14:07'],
    ['unix32', 'ffffffff', 'big', '2106-02-07 06:28:15'],
    ['unix32', '00ca9a3b', 'little', '2001-09-09 01:46:40'],
    ['unix64', 'ffffffffffffffff', 'big', '1969-12-31 23:59:59'],
    ['unix64', 'fffffff1886e0900', 'big', '0001-01-01 00:00:00'],
    ['unixMilliseconds', 'ffffffffffffffff', 'big', '1969-12-31 23:59:59.999'],
    ['filetime', '0000000000000000', 'little', '1601-01-01 00:00:00'],
    ['filetime', '01803ed5deb19d01', 'little', '1970-01-01 00:00:00.0000001'],
    ['dosTime', '00002100', 'little', '1980-01-01 00:00:00'],
    ['dosTime', 'ff9fbf7d', 'big', '2107-12-31 23:59:58'],
    ['guid', '28732ac11ff8d211ba4b00a0c93ec93b', 'little', 'C12A7328-F81F-11D2-BA4B-00A0C93EC93B'],
    ['guid', '6ba7b8109dad11d180b400c04fd430c8', 'big', '6BA7B810-9DAD-11D1-80B4-00C04FD430C8'],
    ['rgb', 'ff8000', 'big', '#FF8000'],
    ['rgba', '0080ff40', 'little', '#FF800040'],
    ['utf8Character', 'e282ac', 'little', '€'],
    ['utf8Character', 'f09f9880', 'little', '😀'],
    ['utf8Character', 'efbfbd', 'little', '\ufffd'],
    ['utf8Character', 'efbbbf', 'little', 'U+FEFF'],
    ['utf8Character', 'e280ae', 'little', 'U+202E'],
    ['utf8Character', '0a', 'little', 'U+000A'],
    ['utf16Character', 'ac20', 'little', '€'],
    ['utf16Character', 'd83dde00', 'big', '😀'],
  ] as const)('%s %s, %s-endian, is %s', (id, hex, order, text) => {
    const littleEndian = order === 'little'
    expect(valueTypes[id].read(bytesOf(`${hex}ff`), littleEndian)).toMatchObject({
      text,
      length: hex.length / 2,
    })
    expect(hexOf(valueTypes[id].encode(text, littleEndian))).toBe(hex)
    expect(valueTypes[id].read(bytesOf(hex.slice(0, -2)), littleEndian)).toBeNull()
  })
})

test.each(ids)('%s writes back the bytes that it read', (id) => {
  const random = seededRandom(4)
  let checked = 0
  for (let round = 0; round < 600; round++) {
    const littleEndian = round % 2 === 0
    const present = random.bytes(16)
    // Most 64-bit numbers are no time at all.
    if (round % 3 === 0) present.fill(0, littleEndian ? 4 : 0, littleEndian ? 8 : 4)
    const reading = valueTypes[id].read(present, littleEndian)!
    if (reading.text === '' || reading.text === 'NaN') continue
    const { bytes } = planValueEdit(id, present, reading.text, { littleEndian, mayResize: false })
    expect(hexOf(bytes)).toBe(hexOf(present.subarray(0, reading.length)))
    checked++
  }
  expect(checked).toBeGreaterThan(100)
})

test.each([
  ['utf8Character', '80'],
  ['utf8Character', 'c0af'],
  ['utf8Character', 'eda080'],
  ['utf8Character', 'e28241'],
  ['utf16Character', 'dc000041'],
  ['utf16Character', 'd8000041'],
  ['dosTime', '00000000'],
  ['dosTime', '005e0000'],
  ['unix64', '7fffffffffffffff'],
  ['filetime', 'ffffffffffffffff'],
  ['uleb128', 'ffffffffffffffffffff'],
  ['uleb128', 'ffffffffffffffffff02'],
] as const)('%s finds no value in %s, and says why', (id, hex) => {
  expect(valueTypes[id].read(bytesOf(hex), false)).toMatchObject({ text: '', note: expect.any(String) })
})

test.each([
  ['unix32', '1970-01-01T01:00:01+01:00', '00000001'],
  ['unix32', '1970-01-01 0:01 UTC', '0000003c'],
  ['unix32', '1970-01-02', '00015180'],
  ['guid', '{6ba7b810-9dad-11d1-80b4-00c04fd430c8}', '6ba7b8109dad11d180b400c04fd430c8'],
  ['rgba', 'f80', 'ff8800ff'],
  ['bits', '0b11', '03'],
  ['utf8Character', ' ', '20'],
  ['utf8Character', 'u+e9 ', 'c3a9'],
] as const)('%s takes %j', (id, text, hex) => expect(hexOf(valueTypes[id].encode(text, false))).toBe(hex))

test.each([
  ['unix32', '1969-12-31 23:59:59', 'enter 1970-01-01 00:00:00 to 2106-02-07 06:28:15'],
  ['unix32', '2023-02-29', 'no such date'],
  ['unix32', '2023-02-28 24:00', 'no such date'],
  ['unix32', '01/02/2024', 'YYYY-MM-DD'],
  ['unix64', '2023-02-28 10:00:00.5', 'whole seconds'],
  ['filetime', '1600-12-31', 'Out of range'],
  ['dosTime', '1979-12-31', '1980 to 2107'],
  ['dosTime', '2000-01-01 00:00:01', 'even seconds'],
  ['dosTime', '2000-01-01 00:00+02:00', 'no time zone'],
  ['uleb128', '-1', 'Out of range'],
  ['bits', '101010101', '8 binary digits'],
  ['guid', '1234', '32 hex digits'],
  ['rgb', '#11223344', '#RRGGBB'],
  ['utf8Character', 'ab', 'one character'],
  ['utf16Character', 'U+D800', 'Out of range'],
  ['utf8Character', 'U+110000', 'Out of range'],
] as const)('%s refuses %j', (id, text, message) => {
  expect(() => valueTypes[id].encode(text, true)).toThrow(message)
})

describe('a value whose length changes', () => {
  const plan = (id: ValueTypeId, hex: string, text: string, mayResize: boolean) => {
    const { removed, bytes } = planValueEdit(id, bytesOf(hex), text, { littleEndian: true, mayResize })
    return [removed, hexOf(bytes)]
  }

  test('is padded or refused in overwrite mode', () => {
    expect(plan('uleb128', 'e58e26', '1', false)).toEqual([3, '818000'])
    expect(plan('sleb128', 'e58e26', '-1', false)).toEqual([3, 'ffff7f'])
    expect(() => plan('uleb128', '0100', '128', false)).toThrow('2 bytes in place of 1')
    expect(() => plan('utf8Character', 'c3a9', 'e', false)).toThrow('insert mode')
  })

  test('replaces the old one in insert mode', () => {
    expect(plan('uleb128', 'e58e26', '1', true)).toEqual([3, '01'])
    expect(plan('utf8Character', '6500', '€', true)).toEqual([1, 'e282ac'])
  })

  test('never runs past the end', () => {
    expect(() => plan('uint32', '0000', '1', true)).toThrow('does not fit')
  })
})
