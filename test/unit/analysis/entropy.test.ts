import { expect, test } from 'vitest'
import { measureProfile } from '@core/analysis/entropy/profile'
import { Content } from '@core/bytes/content'
import { isSampled } from '@shared/analysis/profile'
import { inPieces, KiB, MiB, noise } from '../../support/analysis'
import { seededRandom } from '../../support/random'
import { contentOf } from './hits'

const profileOf = (source: Content, binCount: number, readLimit: number | null = null) =>
  measureProfile(source, { range: { offset: 0, length: source.size }, binCount, readLimit })

test('known data has its known entropy and classes', async () => {
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
  const parts = [Buffer.of(0), 'ab', Buffer.of(1, 2, 0x80, 0xff), everyByte].map((fill) =>
    Buffer.alloc(300 * KiB, fill),
  )
  const profile = await profileOf(contentOf(Buffer.concat(parts)), 4)
  expect([...profile.entropies]).toEqual([0, 1, 2, 8])
  expect([...profile.classShares].map((share) => share * 256)).toEqual(
    [
      [256, 0, 0, 0],
      [0, 256, 0, 0],
      [0, 0, 128, 128],
      [1, 98, 29, 128],
    ].flat(),
  )
  expect(isSampled(profile)).toBe(false)
})

test.each([1, 31, 1000, MiB + 13])(
  'the histogram of a range of %i bytes agrees with a naive count',
  async (length) => {
    const bytes = noise(length + 20).fill(7, length >> 1, length - (length >> 2))
    const expected = new Float64Array(256)
    for (const byte of bytes.subarray(9, 9 + length)) expected[byte]++
    const request = { range: { offset: 9, length }, binCount: 100, readLimit: null }
    expect((await measureProfile(inPieces(bytes, seededRandom(2)), request)).histogram).toEqual(expected)
  },
)

test('a bin of a few bytes takes its entropy from its surroundings', async () => {
  const { entropies } = await profileOf(contentOf(Buffer.concat([Buffer.alloc(1000), noise(1000)])), 1000)
  expect(entropies[100]).toBe(0)
  expect(entropies[900]).toBeGreaterThan(7)
})

test('a terabyte is sampled, and says so', async () => {
  const halves = [Buffer.of(0), Buffer.from('abcd')].map((fill) => Content.repeat(fill, 2 ** 39))
  const profile = await profileOf(Content.concat(halves), 512, MiB)
  expect([isSampled(profile), profile.bytesRead]).toEqual([true, 2 * MiB])
  expect([...profile.entropies.subarray(254, 258)]).toEqual([0, 0, 2, 2])
})

test('an empty document has no bins', async () => {
  expect((await profileOf(Content.empty, 10)).entropies).toHaveLength(0)
})
