import { describe, expect, test } from 'vitest'
import { coveredRanges, findNearest } from '@core/analysis/scan/scan'
import { parseHexPattern } from '@shared/byte-pattern'
import { Content } from '@core/bytes/content'
import { encodeText, iconv } from '@core/text/iconv'
import { longestMatch } from '@shared/analysis/queries'
import { editedAtRandom, inPieces, KiB, MiB, noise } from '../../support/analysis'
import { seededRandom } from '../../support/random'
import { allHits, contentOf, listed, offsetsOf } from './hits'

const hex = (text: string) => ({ kind: 'hex', text }) as const
const text = (text: string, encoding = 'utf-8', ignoreCase = true) =>
  ({ kind: 'text', text, encoding, ignoreCase }) as const
const regex = (text: string, ignoreCase = false) => ({ kind: 'regex', text, ignoreCase }) as const

/** Compares hex digit by hex digit, so it shares nothing with the masks under test. */
function naiveHex(bytes: Buffer, digits: string) {
  const haystack = bytes.toString('hex')
  const offsets: number[] = []
  for (let at = 0; at + digits.length <= haystack.length; at += 2) {
    let index = 0
    while (index < digits.length && (digits[index] === '?' || digits[index] === haystack[at + index])) index++
    if (index === digits.length) offsets.push(at / 2)
  }
  return offsets
}

describe('hex', () => {
  test('agrees with a naive search on edited documents, repetitive ones above all', async () => {
    let matches = 0
    for (let seed = 0; seed < 400; seed++) {
      const random = seededRandom(seed)
      const alphabet = random.bytes(random.pick([1, 2, 2, 3, 200]))
      const make = (length: number) => Buffer.from(random.bytes(length).map(() => random.pick([...alphabet])))
      const original = Buffer.alloc(1 + random.below(3000), make(random.pick([1, 2, 3, 7, 64, 65, 3000])))
      const { content, bytes } = editedAtRandom(original, random, random.below(5), make)
      const length = random.pick([1, 2, 3, 8, 16, 17, 33, 64, 65, 200])
      const from = random.below(bytes.length)
      const wild = random.pick([0, 0, 0.1, 0.6])
      const digits = [...bytes.subarray(from, from + length).toString('hex')].map((digit, index) =>
        index > 0 && random.next() < wild ? '?' : digit,
      )
      if (digits.length === 0) continue
      if (random.below(3) === 0) digits[random.below(digits.length)] = 'a'
      const expected = naiveHex(bytes, digits.join(''))
      matches += expected.length
      expect((await offsetsOf(content, hex(digits.join('')))).join(), `seed ${seed}`).toBe(expected.join())
    }
    expect(matches).toBeGreaterThan(50_000)
  })

  test.each([1, 8, 100, longestMatch])(
    'finds %i bytes across steps, blocks and pieces, both ways',
    async (length) => {
      const needle = Buffer.from(noise(length).map((byte) => byte | 1))
      const bytes = Buffer.alloc(3 * MiB + 5)
      const offsets = [
        0,
        256 * KiB - 1,
        512 * KiB - length,
        MiB - (length >> 1),
        2 * MiB,
        bytes.length - length,
      ]
      for (const offset of offsets) needle.copy(bytes, offset)
      const scan = { source: inPieces(bytes, seededRandom(length), 3000), query: hex(needle.toString('hex')) }
      const rows = await (await listed(scan.source, scan.query)).rows(0, 100)
      expect(rows.map(({ offset }) => offset)).toEqual(offsets)
      for (const [index, offset] of offsets.entries()) {
        expect(await findNearest(scan, offset + 1, 'forwards')).toEqual({
          offset: offsets.at((index + 1) % offsets.length),
          length,
          wrapped: index === offsets.length - 1,
        })
        expect(await findNearest(scan, offset, 'backwards')).toEqual({
          offset: offsets.at(index - 1),
          length,
          wrapped: index === 0,
        })
      }
    },
  )

  test.each([
    'DEADBEEF',
    'de ad be ef',
    '0xDE, 0xAD, 0xBE, 0xEF',
    '\\xde\\xad\\xbe\\xef',
    'de:ad:be:ef',
    '0xdeadbeef\r\n',
  ])('reads %j', (written) =>
    expect(Buffer.from(parseHexPattern(written).values).toString('hex')).toBe('deadbeef'),
  )

  test.each([
    ['ABC', 'odd number of digits'],
    ['A-BC-D', 'odd number of digits'],
    ['4G', '"G" is not a hex digit'],
    ['?? ??', 'all wildcards'],
    [' ', 'empty'],
    ['00'.repeat(longestMatch + 1), 'The limit is 4,096'],
  ])('refuses bad pattern %#, even on an empty document', async (written, message) => {
    await expect(listed('', hex(written))).rejects.toThrow(message)
  })

  test('never folds case', async () => expect(await offsetsOf('aA', hex('41'))).toEqual([1]))
})

describe('text', () => {
  test.each([
    ['utf-8', 'aAрРѠπΠσςΣéÉĹĺ@`'],
    ['utf-16le', 'aAрРѠπΠσςΣĹĺ𐐀𐐨@`'],
    ['utf-16be', 'aAрРπΠĹĺ@`'],
    ['utf-32le', 'aAрРĹĺ'],
    ['windows-1251', 'aAрРёЁ@`'],
    ['shift_jis', 'рРａＡあ'],
    ['cp037', 'aAéÉ@`'],
  ])('in %s agrees with a naive search, with and without case', async (encoding, letters) => {
    let matches = 0
    for (let seed = 0; seed < 25; seed++) {
      const random = seededRandom(seed)
      const words = (count: number) => Array.from({ length: count }, () => random.pick([...letters])).join('')
      const make = (length: number) => encodeText(words(length), encoding)
      const { content, bytes } = editedAtRandom(make(500), random, 4, make)
      const wanted = words(1 + random.below(3))
      const { length } = encodeText(wanted, encoding)
      const ignoreCase = seed % 4 > 0
      const same = new RegExp(`^${wanted}$`, ignoreCase ? 'iu' : 'u')
      const expected = [...bytes.keys()].filter(
        (at) =>
          at + length <= bytes.length && same.test(iconv.decode(bytes.subarray(at, at + length), encoding)),
      )
      matches += expected.length
      expect(await offsetsOf(content, text(wanted, encoding, ignoreCase)), `seed ${seed}`).toEqual(expected)
    }
    expect(matches).toBeGreaterThan(300)
  })

  test('does not mix the bytes of two cases', async () => {
    // р is D1 80 and Р is D0 A0. D0 80 and D1 A0 are other letters.
    expect(await offsetsOf('рЀРѠ', text('р'))).toEqual([0, 4])
  })

  test('names what it cannot do', async () => {
    await expect(listed('a', text('é', 'ascii'))).rejects.toThrow('ASCII has no character "é"')
    await expect(listed('a', text('a', 'klingon'))).rejects.toThrow('not a known text encoding')
    await expect(listed('a', text('éé', 'utf-7'))).rejects.toThrow('Case cannot be ignored')
  })
})

test('numbers agree with DataView, in both byte orders', async () => {
  const random = seededRandom(5)
  const make = (length: number) => Buffer.from(random.bytes(length).map((byte) => [0, 0x3f, 0xc0][byte % 3]))
  const { content, bytes } = editedAtRandom(make(30_000), random, 20, make)
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const readers = { int16: 'getInt16', uint32: 'getUint32', int64: 'getBigInt64', float64: 'getFloat64' }
  for (const [type, reader] of Object.entries(readers)) {
    for (const byteOrder of ['little', 'big']) {
      const read = (at: number) => view[reader](at, byteOrder === 'little')
      const value = read(bytes.indexOf(Buffer.of(0xc0, 0x3f)))
      const places = bytes.length - Number(/\d+/.exec(type)) / 8 + 1
      const expected = Array.from({ length: places }, (_, at) => at).filter((at) => read(at) === value)
      expect(await offsetsOf(content, { kind: 'number', text: String(value), type, byteOrder })).toEqual(
        expected,
      )
    }
  }
})

describe('regular expressions', () => {
  test.each(['a+b', '\\x00[\\x80-\\xff]{2}', '(?<=b)a.\\n', '\\bab?\\b', '^.|.$', '(a|b)\\1\\1', 'b*'])(
    '%s agrees with one try at each byte',
    async (pattern) => {
      const random = seededRandom(pattern.length)
      const make = (length: number) =>
        Buffer.from(random.bytes(length).map((byte) => [97, 98, 0, 10, 0xe9][byte % 5]))
      const { content, bytes } = editedAtRandom(make(140 * KiB), random, 20, make)
      const [sticky, haystack] = [new RegExp(pattern, 'sy'), bytes.toString('latin1')]
      const expected = [...bytes.keys()].flatMap((offset) => {
        sticky.lastIndex = offset
        const length = sticky.exec(haystack)?.[0].length
        return length ? [`${offset}+${length}`] : []
      })
      const found = await allHits(content, regex(pattern))
      expect(found.map(({ offset, length }) => `${offset}+${length}`).join()).toBe(expected.join())
      expect((await listed(content, regex(pattern))).count).toBe(expected.length)
    },
  )

  test('a match ends at the stated limit, and $ is only the true end', async () => {
    const bytes = `x${'a'.repeat(70_000)}`
    expect(await allHits(bytes, regex('xa+'))).toEqual([{ offset: 0, length: longestMatch }])
    const toTheEnd = await offsetsOf(bytes.slice(0, 9000), regex('a+$'))
    expect([toTheEnd[0], toTheEnd.length]).toEqual([9000 - longestMatch, longestMatch])
    expect(await offsetsOf(`${bytes}y`, regex('x.*y'))).toEqual([])
  })

  test('ignores case when asked, and names its faults', async () => {
    expect(await offsetsOf('png PNG', regex('png', true))).toEqual([0, 4])
    await expect(listed('a', regex('(a'))).rejects.toThrow('not a regular expression: unterminated group')
    await expect(listed('a', regex('я'))).rejects.toThrow('in UTF-8 are \\xd1\\x8f')
  })
})

describe('a listing', () => {
  test('counts a hundred million matches, keeps few checkpoints, and pages anywhere', async () => {
    const size = 100_000_007
    const listing = await listed(Content.repeat(Buffer.of(0), size), hex('00'.repeat(8)), 1000)
    expect(listing.count).toBe(size - 7)
    expect(listing.checkpointCount).toBeLessThan(2000)
    const rows = await listing.rows(size - 9, 50)
    expect(rows.map(({ offset }) => offset)).toEqual([1000 + size - 9, 1000 + size - 8])
    expect(await listing.rankOf(54_322_000)).toBe(54_321_000)
  })

  test('gives the same pages and ranks as one scan', async () => {
    const bytes = noise(3 * MiB)
    const expected = naiveHex(bytes, 'a??5')
    const listing = await listed(bytes, hex('a? ?5'))
    expect(listing.count).toBe(expected.length)
    for (const start of [0, 1, 4097, expected.length - 30]) {
      const rows = await listing.rows(start, 100)
      expect(rows.map(({ offset }) => offset)).toEqual(expected.slice(start, start + 100))
      expect(await listing.rankOf(expected[start])).toBe(start)
    }
  })
})

test('marks cover matches that start before the range, and merge only those that overlap', async () => {
  const scan = { source: contentOf('..aaa.abab..aa'), query: regex('aa|ab') }
  expect(await coveredRanges(scan, { offset: 4, length: 8 })).toEqual([
    { offset: 3, length: 2 },
    { offset: 6, length: 2 },
    { offset: 8, length: 2 },
  ])
})
