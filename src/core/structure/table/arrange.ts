import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { indexColumn, nameColumn, tableLimits, type Arrangement, type Condition } from '@shared/table'
import { numberIn } from '@shared/table-filter'
import { stage, type Control } from '../../jobs/job'
import type { Field } from '../field-list'
import { isNumbered, keyOf, leavesOf, textOf, type Leaves } from './cells'
import type { Records } from './records'

type Key = ReturnType<typeof keyOf>
type Known = NonNullable<Key>

/** JavaScript compares a number with a bigint exactly. */
const orderings = {
  '<': (a: Known, b: Known): boolean => a < b,
  '<=': (a: Known, b: Known): boolean => a <= b,
  '>': (a: Known, b: Known): boolean => a > b,
  '>=': (a: Known, b: Known): boolean => a >= b,
}

function fieldTest({ comparison, operand, isQuoted }: Condition): (field: Field) => boolean {
  const lower = operand.toLowerCase()
  if (comparison === '~')
    return (field) =>
      [textOf(field), field.raw, field.meaning].some(
        (text) => typeof text === 'string' && text.toLowerCase().includes(lower),
      )
  const number = isQuoted ? null : numberIn(operand)
  if (comparison !== '=' && comparison !== '!=')
    return (field) => {
      const key = keyOf(field)
      const other = number ?? operand
      const isAlike = key !== undefined && (typeof key === 'string') === (number === null)
      return isAlike && orderings[comparison](key, other)
    }
  const equals = (field: Field): boolean => {
    const key = keyOf(field)
    if (number !== null && key !== undefined && typeof key !== 'string')
      return (key <= number && key >= number) || Object.is(key, number)
    return key === operand || textOf(field) === operand || field.meaning?.toLowerCase() === lower
  }
  return (field) => equals(field) === (comparison === '=')
}

/** An empty cell meets no condition. */
function rowTest(condition: Condition): (leaves: Leaves, index: number) => boolean {
  const test = fieldTest(condition)
  const { column } = condition
  return (leaves, index) => {
    if (column !== undefined) return leaves.has(column) && test(leaves.get(column)!.field)
    for (const [name, { field }] of leaves) {
      const isOwnNumber = name === indexColumn || (name === nameColumn && isNumbered(field.name, index))
      if (!isOwnNumber && test(field)) return true
    }
    return false
  }
}

/** Numbers, then text. NaN and empty cells come last in either direction. */
const rankOf = (key: Key): number =>
  key === undefined ? 3 : typeof key === 'string' ? 1 : Number.isNaN(key) ? 2 : 0

/** The places of `keys`, in their order. Equal keys keep theirs. */
function sortedPlaces(keys: Key[], descending: boolean, control: Control): Uint32Array {
  const ranks = Uint8Array.from(keys, rankOf)
  const sign = descending ? -1 : 1
  const expected = keys.length * Math.log2(keys.length + 1)
  let compared = 0
  return new Uint32Array(keys.length)
    .map((_, place) => place)
    .sort((a, b) => {
      if (++compared % 65_536 === 0) control.progress(compared, expected)
      if (ranks[a] !== ranks[b] || ranks[a] > 1) return ranks[a] - ranks[b] || a - b
      const [first, second] = [keys[a] as Known, keys[b] as Known]
      return first < second ? -sign : first > second ? sign : a - b
    })
}

/** The indexes of the records that pass the filter, sorted. */
export function arrange(records: Records, { sort, filter }: Arrangement, control: Control): Uint32Array {
  const tests = filter.map(rowTest)
  const named = [...filter, ...(sort ? [sort] : [])].map(({ column }) => column)
  const wanted = named.every((column) => column !== undefined) ? named : undefined
  const stages = sort ? 5 : 4
  const kept: number[] = []
  const keys: Key[] = []
  let characters = 0
  records.each({ order: null, first: 0, count: Infinity }, stage(control, 0, stages, 4), (record, index) => {
    if ((index === 0 ? records.count : index + 1) > tableLimits.arranged)
      throw new UserError(`At most ${formatCount(tableLimits.arranged)} records can be sorted or filtered.`)
    const leaves = leavesOf(record, index, wanted)
    if (!tests.every((test) => test(leaves, index))) return
    kept.push(index)
    if (!sort) return
    const key = keyOf(leaves.get(sort.column)?.field)
    if (typeof key === 'string' && (characters += key.length) > tableLimits.sortedText)
      throw new UserError(
        `A column of more than ${formatCount(tableLimits.sortedText)} characters cannot be sorted. Filter it first.`,
      )
    keys.push(key)
  })
  const order = new Uint32Array(new SharedArrayBuffer(4 * kept.length))
  order.set(
    sort ? sortedPlaces(keys, sort.descending, stage(control, 4, stages)).map((at) => kept[at]) : kept,
  )
  return order
}
