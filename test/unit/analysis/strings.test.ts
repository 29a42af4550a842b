import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { hitLines } from '@core/analysis/scan/scan'
import { stringEncodings } from '@shared/analysis/queries'
import { editedAtRandom, KiB, MiB, noise } from '../../support/analysis'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'
import { allHits, contentOf, listed } from './hits'

const query = (minLength = 4, encodings = [...stringEncodings], filter = '') =>
  ({ kind: 'strings', minLength, encodings, filter }) as const

async function linesOf(bytes, options = query(), base = 0) {
  let text = ''
  for await (const lines of hitLines({ source: contentOf(bytes), query: options, base }))
    text += Buffer.from(lines)
  return text.split('\n').slice(0, -1)
}

const little = (text: string) => Buffer.from(text, 'utf16le')
const big = (text: string) => little(text).swap16()
const join = (...parts: (Buffer | string | number[])[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)))

test.skipIf(!hasTool('strings'))('ASCII agrees with GNU strings', async () => {
  const bytes = join(noise(2 * MiB + 77), 'the last string')
  const { stdout } = spawnSync('strings', ['-a', '-t', 'x', '-n', '5', scratch().file('noise', bytes)])
  const expected = stdout
    .toString()
    .split('\n')
    .slice(0, -1)
    .map((line) => line.replace(/^ *(\w+)/, (_, offset) => `0x${offset.toUpperCase()}`))
  expect(await linesOf(bytes, query(5, ['ascii']))).toEqual(expected)
})

test('each encoding agrees with a naive reading of edited documents', async () => {
  const utf8Character =
    '[\\t -~]|\\xc2[\\xa0-\\xbf]|[\\xc3-\\xdf]C|\\xe0[\\xa0-\\xbf]C|\\xed[\\x80-\\x9f]C|[\\xe1-\\xec\\xee\\xef]CC|\\xf0[\\x90-\\xbf]CC'
  for (let seed = 0; seed < 20; seed++) {
    const random = seededRandom(seed)
    const word = () => Array.from({ length: random.below(30) }, () => random.pick([...'ab \téя€😀'])).join('')
    const part = () => random.pick([Buffer.from, little, big, () => random.bytes(9)])(word())
    const original = join(...Array.from({ length: seed === 0 ? 11_000 : 100 }, part))
    const { content, bytes } = editedAtRandom(original, random, 10)
    const min = random.pick([1, 2, 4, 9, 20])
    const found = async (encoding) =>
      (await allHits(content, query(min, [encoding])))
        .map(({ offset, length }) => `${offset}+${length}`)
        .join()

    const runs = new RegExp(`(?:${utf8Character.replaceAll('C', '[\\x80-\\xbf]')}){${min},}`, 'g')
    const expected = [...bytes.toString('latin1').matchAll(runs)].map(
      (run) => `${run.index}+${run[0].length}`,
    )
    expect(await found('utf-8'), `seed ${seed}`).toBe(expected.join())

    for (const [encoding, read] of [
      ['utf-16le', 'readUInt16LE'],
      ['utf-16be', 'readUInt16BE'],
    ]) {
      const isText = (at: number) =>
        at >= 0 &&
        at + 2 <= bytes.length &&
        bytes[read](at) % 256 > 0 &&
        /[\t -~\xa0-\u017f\u2010-\u201f€]|[\u0370-\u06ff]/.test(String.fromCharCode(bytes[read](at)))
      const wide = [...bytes.keys()].flatMap((at) => {
        if (!isText(at) || isText(at - 2)) return []
        let end = at
        while (isText(end)) end += 2
        const pages = [0, 2, 4, 6, 8, 10, 12, 14].map((to) => (at + to < end ? bytes[read](at + to) >> 8 : 0))
        return end - at >= 2 * min && !/\b([3-6]),(?!\1)[3-6]\b/.test(pages.join())
          ? [`${at}+${end - at}`]
          : []
      })
      expect(await found(encoding), `seed ${seed}`).toBe(wide.join())
    }
    // A listing cuts the source into much smaller steps.
    expect((await listed(content, query(min))).count).toBe((await allHits(content, query(min))).length)
  }
})

test('lists each string once, in order, the last one included', async () => {
  const bytes = join(
    'plain\0\0\0',
    'naïve ☃\0\0',
    little('Wide text'),
    [0, 0, 0, 0],
    big('Привет мир'),
    [0, 0, 1],
    'end.',
  )
  expect(await linesOf(bytes)).toEqual([
    '0x0 plain',
    '0x8 naïve ☃',
    '0x14 Wide text',
    '0x2A Привет мир',
    '0x41 end.',
  ])
  expect(await linesOf(join([1, 0xff], big('Big end')))).toEqual(['0x2 Big end'])
  expect(await linesOf(join([0, 0, 0], little('Odd place'), [0, 0]))).toEqual(['0x3 Odd place'])
  expect(await linesOf(join([0, 0], little('строка'), [0, 0]))).toEqual(['0x2 строка'])
  expect(await linesOf(little('Привет, Мир и все'))).toEqual(['0x0 Привет, Мир и все'])
})

test('a byte-order mark is no part of a string', async () => {
  expect(await linesOf('\ufeffmarked')).toEqual(['0x3 marked'])
  expect(await linesOf(little('\ufeffmarked'))).toEqual(['0x2 marked'])
})

test('counts characters and not bytes', async () => {
  expect(await linesOf('яяя\0яяяя')).toEqual(['0x7 яяяя'])
})

test.each([
  ['ascii', Buffer.from, 'abc'],
  ['utf-8', Buffer.from, 'a€я'],
  ['utf-16le', little, 'abя'],
  ['utf-16be', big, 'abc'],
])(
  'a %s string longer than a block is one line, and is filtered to its end',
  async (encoding, encode, unit) => {
    const text = `${unit.repeat(400 * KiB)}Needle`
    const bytes = join([0xff, 0xff], encode(text), [0xff, 0xff], 'other')
    const [first, ...rest] = await linesOf(bytes)
    expect([first === `0x2 ${text}`, rest.length]).toEqual([true, 1])
    expect(await allHits(bytes, query(4, undefined, 'nEEDLE'))).toEqual([
      { offset: 2, length: encode(text).length, encoding },
    ])
  },
)

test('text cannot steer a terminal, and offsets pass 4 GiB', async () => {
  expect(await linesOf('ab\u202ecd\te\x1b[31m', query(), 2 ** 32)).toEqual([
    '0x100000000 ab\\u202Ecd\te',
    '0x10000000A [31m',
  ])
})

test.each([0, 1.5, NaN, 1001])('refuses a minimum length of %d', async (min) => {
  await expect(linesOf('text', query(min))).rejects.toThrow('from 1 to 1000')
})
