import fc from 'fast-check'
import { expect, it } from 'vitest'
import { withTemplate } from '../../support/templates'
import { hasTool } from '../../support/unit'
import { runTool } from '../../support/inspecting'

const record = () =>
  withTemplate(
    `
seq:
  - { id: small, type: s1 }
  - { id: wide, type: u8 }
  - { id: half, type: f4 }
  - { id: word, type: str, size: 5 }
  - { id: raw, size: 3 }
  - { id: pet, type: u1, enum: animal }
  - { id: stray, type: u1, enum: animal }
  - { id: list, type: u2, repeat: expr, repeat-expr: 3 }
  - { id: missing, type: u1, if: small > 0 }
  - { id: point, type: point }
types:
  point:
    seq: [{ id: x, type: u1 }, { id: y, type: b4 }]
enums:
  animal: { 1: cat, 0b10: { id: dog } }`,
    'f9 ffffffffffffffff 0000003f 61f09f9880 0a0b0c 02 09 0500 0100 0003 07 f0',
  )

it.each<[string, string]>([
  ['wide', '18446744073709551615'],
  ['wide - 1 == wide', 'false'],
  ['wide + 1', '18446744073709551616'],
  ['(wide >> 60) + 1 == 16', 'true'],
  ['small / 2', '-4'],
  ['small % 3', '2'],
  ['small / 2.0', '-3.5'],
  ['half * 4 / 8', '0.25'],
  ['(half - 3).to_i', '-2'],
  ['half / 0', '"Infinity"'],
  ['1 + 2 * 3 << 1 & 0xf | 0b1_0000', '30'],
  ['small & 1 == 1 and not small > 0', 'true'],
  ['~small', '6'],
  ['small < 0 ? 1 : 2 > 1 ? 2 : 3', '1'],
  ['word.length', '2'],
  ['word.reverse', '"😀a"'],
  ['word.substring(1, 2) + \'\\n\' + "\\101\\u00e9"', '"😀\\\\nAé"'],
  ['"-7fffffffffffffff".to_i(16)', '-9223372036854775807'],
  ['f"{small} {pet} {list[0] + 1}"', '"-7 dog 6"'],
  ['raw', '[10,11,12]'],
  ['raw == [10, 11, 12] and raw < [10, 12]', 'true'],
  ['[raw.last, raw.min + 55].as<bytes>.to_s("ASCII")', '"\\fA"'],
  ['[0xb0].to_s("cp437")', '"░"'],
  ['[pet, stray]', '["dog",9]'],
  ['pet == animal::dog', 'true'],
  ['list.max + list.first + list.size', '776'],
  ['missing', 'null'],
  ['missing & 0x80', '0'],
  ['point', '{"x":7,"y":15}'],
  ['point._parent._root.small', '-7'],
  ['[sizeof<point>, bitsizeof<point>, list._sizeof, point.x._sizeof]', '[2,12,6,1]'],
  ['[_io.size, _io.pos, _io.eof.to_i]', '[31,31,0]'],
])('%s is %s', async (expression, json) => {
  expect(await (await record()).answers(expression)).toEqual({ lines: [json], notes: [] })
})

it.each([
  ['1 / (small + 7)', 'divides by zero'],
  ['list[3]', 'list has no item 3'],
  ['raw[-1]', 'no item -1 among 3'],
  ['missing + 1', 'absent'],
  ['"12x".to_i', '"12x" is not a number in base 10'],
  ['wide << 1000', 'more than 512 bits'],
  ['point.as<test>', 'takes a point for a test'],
  ['raw.to_s("hex")', 'not a known text encoding'],
  ['point.z', 'at column 7: point has no field named "z"'],
  ['word.constructor', '"constructor" does not apply to a string'],
  ['process.exit(1)', 'test has no field named "process"'],
])('refuses %s', async (expression, cause) => {
  await expect((await record()).answers(expression)).rejects.toThrow(cause)
})

it.skipIf(!hasTool('python3'))('agrees with Python on integers of every width', async () => {
  const integer = fc
    .tuple(
      fc.constantFrom(0, 7, 31, 32, 52, 53, 63, 64),
      fc.integer({ min: -3, max: 3 }),
      fc.constantFrom(1n, -1n),
    )
    .map(([bits, near, sign]) => sign * ((1n << BigInt(bits)) + BigInt(near)))
  const expressions = fc
    .sample(fc.tuple(integer, fc.constantFrom(...'+ - * / % & | ^ << >>'.split(' ')), integer, fc.nat(70)), {
      seed: 1,
      numRuns: 3000,
    })
    .map(([a, operator, b, shift]) => `(${a}) ${operator} (${operator.length > 1 ? shift : b || 1})`)
  const input = expressions.map((text) => `print(${text.replace('/', '//')})`).join('\n')
  const { lines } = await (await record()).answers(...expressions)
  expect(lines).toEqual(runTool('python3', [], { input }).toString().trim().split('\n'))
})
