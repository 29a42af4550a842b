import { describe, expect, test } from 'vitest'
import { Addresses } from '@shared/addresses'

const place = { size: 0x100, cursor: 0x20 }

describe('at the top of a 64-bit space', () => {
  const addresses = new Addresses(0xffff_ffff_ffff_ff00n)

  test('every byte has an address of its own, which reads back', () => {
    for (let offset = 0; offset < place.size; offset++) {
      const text = `0xFFFFFFFFFFFFFF${offset.toString(16).toUpperCase().padStart(2, '0')}`
      expect(addresses.format(offset)).toBe(text)
      expect(addresses.parse(text, place)).toBe(offset)
      expect(addresses.parse(BigInt(text).toString(), place)).toBe(offset)
    }
  })

  test('decimal and the end are exact too', () => {
    expect(addresses.formatBothWays(0xff)).toBe('0xFFFFFFFFFFFFFFFF (18,446,744,073,709,551,615)')
    expect(addresses.highest(place.size)).toBe(2n ** 64n)
    expect(addresses.formatBounds({ offset: 1, length: 0xff })).toEqual([
      '0xFFFFFFFFFFFFFF01',
      '0x10000000000000000',
    ])
  })

  test.each([
    ['0xFFFF_FFFF_FFFF_FF00 + 3*5', 15],
    ['0FFFFFFFFFFFFFF07h', 7],
    ['0xFFFFFFFFFFFFFF0F / 2 * 2', 14],
    ['0x10000000000000000', 0x100],
    ['+1', 0x21],
    ['-7/2', 0x1c],
    ['end-1', 0xff],
    ['50%', 0x80],
  ])('%s is offset %i', (text, offset) => expect(addresses.parse(text, place)).toBe(offset))

  test.each([
    ['0xFFFFFFFFFFFFFEFF', 'before the first byte'],
    ['0x10', 'before the first byte'],
    ['0x10000000000000001', 'the limit is 2^64'],
    ['end+1', 'past the end, which is at 0x10000000000000000'],
  ])('%s is refused', (text, message) => expect(() => addresses.parse(text, place)).toThrow(message))

  test.each([
    ['0xFFFFFFFFFFFFFF01', 1],
    ['0x10', 0],
    ['-4', -4],
    ['cursor', 0x20],
  ])('the bound %s is %i', (text, bound) => expect(addresses.parseBound(text, place)).toBe(bound))
})

test('an address far past the end does not come round into the document', () => {
  expect(() => new Addresses().parse('0x8000000000000001', place)).toThrow('past the end, which is at 0x100')
  expect(new Addresses().parseBound('0x8000000000000001', place)).toBe(0x100)
})
