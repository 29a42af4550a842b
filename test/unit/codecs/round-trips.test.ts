import { describe, expect, test } from 'vitest'
import { codecs } from '@core/codecs/registry'
import type { ExportOptions } from '@shared/forms'
import { decode, encode } from '../../support/codecs'
import { seededRandom, type Random } from '../../support/random'

const reversible = codecs.filter(({ id, reader }) => reader && id !== 'text')

function randomOptions(form: string, defaults: ExportOptions, random: Random) {
  const choices = {
    wrap: [0, 1, 5, 64, 76],
    columns: ['hexdump', 'ihex', 'srec'].includes(form) ? [1, 7, 8, 16, 32, 250] : [0, 1, 7, 16],
    uppercase: [true, false],
    separator: ['', ' ', ':', ',', '-'],
    address: [0, 0xfff9, 0x0800_0000, 0xffff_f000],
    name: ['data', 'logo (1).png', '9', 'int'],
  }
  return Object.fromEntries(Object.keys(defaults).map((name) => [name, random.pick(choices[name])]))
}

/** Random bytes, or those that mean something in one of the forms. */
const randomBytes = (length: number, random: Random) =>
  random.below(2)
    ? random.bytes(length)
    : Buffer.from(
        Array.from({ length }, () => random.pick([...Buffer.from('\0\n "\'\\?|*0123abcfx\xff', 'latin1')])),
      )

describe.each(reversible.map((codec) => [codec.id, codec] as const))('%s', (form, codec) => {
  test('round-trips every length to 70, with seeded options, and states its size exactly', async () => {
    const random = seededRandom(7)
    for (let length = 0; length <= 70; length++) {
      const data = randomBytes(length, random)
      const options = randomOptions(form, codec.options ?? {}, random)
      const { bytes, text, statedSize } = await encode(data, form, options)
      expect((await decode(bytes, form)).hex, text).toBe(data.toString('hex'))
      expect(statedSize ?? bytes.length).toBe(bytes.length)
    }
  })

  test('gives the same both ways wherever a chunk ends', async () => {
    const random = seededRandom(11)
    const data = random.bytes(41)
    const options = randomOptions(form, codec.options ?? {}, random)
    const { bytes } = await encode(data, form, options)
    for (let size = 1; size <= data.length; size++)
      expect((await encode(data, form, options, size)).bytes.equals(bytes), `blocks of ${size}`).toBe(true)
    for (let size = 1; size <= bytes.length; size++)
      expect((await decode(bytes, form, size)).bytes.equals(data), `chunks of ${size}`).toBe(true)
  })

  test.skipIf(form === 'raw')('is detected, also in a text larger than the reading buffers', async () => {
    const random = seededRandom(13)
    const large = random.bytes(300_001)
    const zerosFirst = Buffer.concat([Buffer.alloc(70_000), random.bytes(50)])
    for (const data of [
      large,
      zerosFirst,
      ...Array.from({ length: 30 }, (_, more) => random.bytes(24 + more)),
    ]) {
      const { bytes, text } = await encode(data, form)
      expect((await decode(bytes)).bytes.equals(data), text.slice(0, 300)).toBe(true)
    }
  })
})

test.each(['utf-16le', 'utf-16be', 'utf-32le', 'utf-8', 'gb18030'])(
  'text in %s becomes UTF-8 wherever a block ends',
  async (encoding) => {
    const { encodeText } = await import('@core/text/iconv')
    for (const text of ['', 'a', 'ab', 'abc'].map((start) => `${start}é漢字😀z`))
      for (const size of [4, 8, 12])
        expect((await encode(encodeText(text, encoding), 'text', { encoding }, size)).text).toBe(text)
  },
)
