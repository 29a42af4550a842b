import { expect, test } from 'vitest'
import { listOf, type Field } from '@core/structure/field-list'
import type { TreeForm } from '@core/structure/tree/tree'
import { writeTree } from '@core/structure/tree/tree-text'
import { toJson } from '@shared/display'
import { seededRandom } from '../../support/random'

type Plain = Omit<Field, 'children'> & { children?: Plain[] }

const treeOf = (fields: Plain[]) =>
  listOf(
    fields.map(({ children, ...facts }): Field => ({
      ...facts,
      children: children && (() => treeOf(children)),
    })),
  )

function written(fields: Plain[], form: TreeForm) {
  const pieces: Buffer[] = []
  writeTree(treeOf(fields), form, (piece) => pieces.push(piece))
  return Buffer.concat(pieces).toString()
}

test('JSON is what JSON.stringify gives, across pieces and for any text', () => {
  const random = seededRandom(1)
  const texts = ['', 'plain', 'a "quote"', 'back\\slash', '\x1b\x7f', 'grüße \u202e😀', '\ud800']
  const numbers = [0, 9, 10, 999, 1000, 2 ** 31 - 1, 2 ** 31, 2 ** 53 - 1]
  const pick = <Item>(items: Item[]) => items[random.bytes(1)[0] % items.length]
  const field = (children?: Plain[]): Plain => ({
    name: pick(texts),
    offset: pick(numbers),
    length: pick(numbers),
    type: pick([...texts, undefined]),
    value: pick([...texts, undefined]),
    meaning: pick([...texts, undefined]),
    children,
  })
  const fields = Array.from({ length: 3000 }, () => field([field(), field([]), field([field()])]))
  for (const letter of 'x€') fields.push({ name: letter.repeat(300_000), offset: 0, length: 0 })
  expect(`[${written(fields, 'json')}]` === toJson(fields)).toBe(true)
})

test('lines are indented by depth, with control characters escaped', () => {
  const children = [{ name: 'größe\n', offset: 255, length: 1, value: '7', meaning: 'odd' }]
  expect(written([{ name: 'Header', offset: 0, length: 1000, children }], 'lines')).toBe(
    '  Header  [0x0, 1,000 bytes]\n    größe\\x0A = 7 (odd)  [0xFF, 1 byte]\n',
  )
})
