import { describe, expect, it } from 'vitest'
import { formatSize, printable } from '@shared/display'
import { Addresses } from '@shared/addresses'
import { evaluateNumber } from '@shared/expression'
import { safeFileName } from '@shared/file-names'
import { parseByteCount, parseRange } from '@shared/range'

describe('offset expressions', () => {
  const place = { size: 10_000, cursor: 100 }

  it.each([
    ['0x100', 256],
    ['256', 256],
    ['+0x10', 116],
    ['-16', 84],
    ['50%', 5000],
    ['84+50*12', 684],
    [' ( 84 + 50 ) * 2 ', 268],
    ['end-4', 9996],
    ['cursor*2', 200],
    ['4 KiB', 4096],
    ['1.5KB', 1500],
    ['1,024', 1024],
    ['0X1b', 27],
    ['0x1_00', 256],
    ['1Fh', 31],
    ['FFh', 255],
    ['7/2', 3],
    ['-16+6', 90],
    ['33.3%', 3330],
  ])('reads %s as %i', (text, offset) => expect(new Addresses().parse(text, place)).toBe(offset))

  it.each([
    ['10001', 'past the end, which is at 0x2710'],
    ['-101', 'write end-101'],
    ['1F', 'write 0x1F'],
    ['10b', 'write 0x10B'],
    ['1/0', 'divide by zero'],
    ['(1', 'closing bracket'],
    ['1+', 'number is missing'],
    ['1 2', 'before "2"'],
    ['1.5', 'not a whole number'],
    ['0x20000000000000', 'past the end'],
    ['4PiB*8192', 'too large'],
    ['what', '"what" is not a number'],
  ])('refuses %s', (text, message) => expect(() => new Addresses().parse(text, place)).toThrow(message))

  it.each(['0x20000000000000', '4PiB*4', '4PiB*4/4'])('refuses %s as a count', (text) =>
    expect(() => evaluateNumber(text)).toThrow('too large: the limit is 2^53 - 1'),
  )

  it('is exact in a 1 TiB file, and takes absolute offsets in a slice', () => {
    expect(new Addresses().parse('0xFFFFFFFFFF', { size: 2 ** 40, cursor: 0 })).toBe(2 ** 40 - 1)
    expect(new Addresses(0x1000n).parse('0x1010', place)).toBe(16)
    expect(new Addresses(0x1000n).parse('50%', place)).toBe(5000)
  })
})

it('reads ranges as Blob.slice does', () => {
  const blob = new Blob([new Uint8Array(10)])
  const bounds = [undefined, -20, -10, -3, 0, 3, 10, 20]
  for (const start of bounds) {
    for (const end of bounds)
      expect(parseRange(`${start ?? ''}:${end ?? ''}`, 10).length).toBe(blob.slice(start, end).size)
  }
  expect(parseRange('-3:', 10)).toEqual({ offset: 7, length: 3 })
  expect(() => parseRange('5', 10)).toThrow('START:END')
})

it('reads and writes sizes', () => {
  expect(['4096', '0x1000', '4KiB', '40KB', '1.1kb'].map(parseByteCount)).toEqual([
    4096, 4096, 4096, 40_000, 1100,
  ])
  expect([1, 1023, 21_914, 2 ** 20 - 1, 2 ** 40].map(formatSize)).toEqual([
    '1 byte',
    '1,023 bytes',
    '21.4 KiB',
    '1 MiB',
    '1 TiB',
  ])
})

it("keeps a file's text harmless", () => {
  expect(printable('é\x1b[2J\u202e\n')).toBe('é\\x1B[2J\\u202E\\x0A')
  expect(['../../a/b', 'NUL.txt', '-rf', '...', 'é.png'].map(safeFileName)).toEqual([
    '_.._a_b',
    '_NUL.txt',
    'rf',
    'untitled',
    'é.png',
  ])
})
