import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { importContent } from '@core/codecs/import'
import { isDoubtful, isNearHex } from '../../../src/main/features/clipboard/caution'
import { seededRandom } from '../../support/random'

/** What a paste in the hex column comes to: "writes", "asks", or the error. */
async function outcomeOf(text: string) {
  const source = Content.fromBytes(Buffer.from(text))
  const form = (await isNearHex(text, source)) ? 'hex' : undefined
  return importContent({ source, form }).then(
    ({ reading }) => (isDoubtful(text, reading) ? 'asks' : 'writes'),
    (error) => error.message,
  )
}

test.each([
  ['DEADBEEO', 'Line 1, column 8: "O"'],
  ['deadbeeoo', 'Line 1, column 8: "o"'],
  ['CAFE BABE\r\nl234 AAAO', 'Line 2, column 1: "l"'],
  ['"DEADBEEO"', 'Line 1, column 9: "O"'],
  ['FFOO1122', 'Line 1, column 3: "O"'],
  ['C0FFЕЕ00', 'Line 1, column 5: "Е"'],
])('%j is hex with a slip', async (text, place) => expect(await outcomeOf(text)).toContain(place))

test.each([
  'Return',
  'test',
  'iVBORw0KGgo=',
  '"password"',
  '137, 80, 78',
  '[10, 20, 30]',
  'InternalFrameTitlePaneMaximizeButtonWindowNotFocusedStatePainters1',
  '/usr/share/documents/projects/firmware/release/candidate/image01',
  String.raw`"one\ntwo"`,
])('%j asks', async (text) => expect(await outcomeOf(text)).toBe('asks'))

test.each([
  'deadbeef',
  '10 20 30\r\n',
  '{ 0x01, 2 }',
  String.raw`"\x89PNG\r\n"`,
  'data:;base64,AQID',
  '00000000: 8950 4e47                                .PNG',
  'S1050000ABCD82\nS9030000FC\n',
  seededRandom(1).bytes(300).toString('base64'),
])('%j is written', async (text) => expect(await outcomeOf(text)).toBe('writes'))

test('hex with any one letter in the place of a digit is never written', async () => {
  const random = seededRandom(14)
  for (let round = 0; round < 60; round++) {
    const digits = [...random.bytes(1 + random.below(40)).toString('hex')]
    digits[random.below(digits.length)] = random.pick([...'OolISgz'])
    const text = random.pick([digits.join(''), digits.join('').toUpperCase()])
    expect(await outcomeOf(text), text).not.toBe('writes')
  }
})
