import { expect, it } from 'vitest'
import { withTemplate } from '../../support/templates'

const edited = async (field: string, data: string, text: string) => {
  const body = `seq: [${field}]\nenums: { kind: { 2: two, 0xffffffffffffffff: all } }`
  return (await (await withTemplate(body, data)).edited('a', text)).toString('hex')
}

it.each([
  ['{ id: a, type: s2be }', '0000ff', '-2', 'fffeff'],
  ['{ id: a, type: u8 }', '00'.repeat(8), '0xfffffffffffffffe', `fe${'ff'.repeat(7)}`],
  ['{ id: a, type: u8, enum: kind }', '00'.repeat(8), 'all', 'ff'.repeat(8)],
  ['{ id: a, type: f4 }', '00000000', '0.5', '0000003f'],
  ['{ id: a, type: f4 }', '0100c0ff', 'NaN', '0100c0ff'],
  ['{ type: b6 }, { id: a, type: b4 }', 'ffff', '0b0110', 'fdbf'],
  ['{ type: b6le }, { id: a, type: b4le }', 'ffff', '0b0110', 'bffd'],
  ['{ type: b2 }, { id: a, type: b1 }', '00', 'true', '20'],
  ['{ id: a, type: str, size: 2 }', '6162', 'é', 'c3a9'],
  ['{ id: a, type: str, size: 4 }', '61626300', 'x', '78000000'],
  ['{ id: a, type: str, size: 3, pad-right: 0x20 }', '616263', 'x', '782020'],
  ['{ id: a, type: strz, size: 6 }', '616263 00 eeee', 'x', '78000000eeee'],
  ['{ id: a, type: strz, size: 3 }', '610000', 'xyz', '78797a'],
  ['{ id: a, type: strz }', '616200ee', 'xy', '787900ee'],
  ['{ id: a, type: strz, encoding: UTF-16BE }', '00610000', 'Ā', '01000000'],
  ['{ id: a, type: str, size: 1, encoding: cp437 }', '61', '░', 'b0'],
  ['{ id: a, size: 2 }', '0000', 'AB cd', 'abcd'],
])('%s over %s takes %s', async (field, data, text, result) => {
  expect(await edited(field, data, text)).toBe(result)
})

it.each([
  ['{ id: a, type: u1 }', '00', '256', 'a must be a whole number from 0 to 255.'],
  ['{ id: a, type: b3 }', '00', '8', 'from 0 to 7'],
  ['{ id: a, type: u1, enum: kind }', '00', 'all', 'from 0 to 255'],
  ['{ id: a, type: u1, valid: { max: 5 } }', '00', '6', 'a is 6, but it should be at most 5.'],
  ['{ id: a, type: str, size: 2 }', '6162', 'x', 'exactly 2 bytes, not 1'],
  ['{ id: a, type: strz }', '616200', 'xyz', 'exactly 2 bytes, not 3'],
  ['{ id: a, type: strz, size: 2 }', '6100', 'xyz', 'at most 2 bytes, not 3'],
  ['{ id: a, type: str, size: 3, terminator: 0x3b }', '61623b', 'x;y', 'would not be read back'],
  ['{ id: a, type: str, size: 1, encoding: ASCII }', '61', 'é', 'ASCII has no character "é"'],
  ['{ id: a, type: strz, size: 8 }', '61ff000000000000', 'b\ufffd', 'bytes that are not UTF-8'],
  ['{ id: a, contents: [1] }', '01', '02', 'cannot be edited'],
  ['{ id: a, size: 1, process: xor(1) }', '01', '02', 'cannot be edited'],
])('%s over %s refuses %s', async (field, data, text, cause) => {
  await expect(edited(field, data, text)).rejects.toThrow(cause)
})

it('mends the field at which reading stopped', async () => {
  expect(await edited('{ id: a, type: u1, valid: 3 }', '09', '3')).toBe('03')
})
