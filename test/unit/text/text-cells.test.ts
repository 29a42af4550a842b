import { expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { encodeText } from '@core/text/iconv'
import { textCells } from '@core/text/text-cells'
import { encodingChoices } from '@shared/encodings'
import { seededRandom } from '../../support/random'

const cellsOf = (bytes, encoding, offset = 0, length = bytes.length) =>
  textCells(Content.fromBytes(bytes), { offset, length }, encoding)

it.each([
  ['utf-8', '41c3a9e282acf09f9880', ['A', 'é', '', '€', '', '', '😀', '', '', '']],
  ['utf-8', 'e28241c080eda080', [null, null, 'A', null, null, null, null, null]],
  ['utf-16le', '41003dd800de00d841', ['A', '', '😀', '', '', '', null, null, null]],
  ['utf-16be', '0041d83dde00', ['A', '', '😀', '', '', '']],
  ['shift_jis', '955cb15c', ['表', '', 'ｱ', '\\']],
  ['euc-jp', 'c6fc8eb1', ['日', '', 'ｱ', '']],
  ['gbk', 'd6d041', ['中', '', 'A']],
  ['gb18030', '9439fc36', ['😀', '', '', '']],
  ['big5', 'a4a4', ['中', '']],
  ['euc-kr', 'c7d1', ['한', '']],
  ['koi8-r', 'f6', ['Ж']],
  ['cp037', 'c885f1ba', ['H', 'e', '1', '[']],
  ['cp1047', 'ad', ['[']],
])('puts %s characters over their bytes', async (encoding, hex, cells) => {
  expect(await cellsOf(Buffer.from(hex, 'hex'), encoding)).toEqual(cells)
})

it.each(encodingChoices.map(({ id }) => id))(
  'gives the same %s cells wherever a page starts',
  async (encoding) => {
    const bytes = seededRandom(7).bytes(120)
    const whole = await cellsOf(bytes, encoding)
    expect(whole.length).toBe(120)
    for (let offset = 0; offset < 120; offset++)
      expect(await cellsOf(bytes, encoding, offset, 5)).toEqual(whole.slice(offset, offset + 5))
  },
)

it('refuses a character that the encoding lacks', () => {
  expect([...encodeText('Ж?', 'koi8-r')]).toEqual([0xf6, 0x3f])
  expect(() => encodeText('a€', 'koi8-r')).toThrow('KOI8-R has no character "€"')
})
