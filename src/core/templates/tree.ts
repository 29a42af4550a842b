import { plural, printable } from '@shared/display'
import { between, rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'
import { growTo, keepingLong, listOf, once, type Field, type FieldList } from '../structure/field-list'
import { derivedField } from '../structure/placing'
import { itemOf, type Type } from './language/types'
import { leafFacts, valueFacts } from './leaves'
import { Stream, Struct, type Reading } from './runtime/model'
import { Repeat } from './runtime/repeat'
import type { Space, Value } from './runtime/values'

const stepsAtOnce = 64
/** To find which items point at a byte, so many fields are looked at: in one item, and in a whole list. */
const searchLimits = { item: 1000, list: 200_000 }
const shownItems = 16

/** Where a value ends, or stops fitting. A list that runs to the end of its stream is not walked. */
function endOf(r: Reading): number {
  const { value } = r
  if (!r.isOpen) return r.position
  if (value instanceof Struct) {
    const last = value.readFields().at(-1)
    return last ? endOf(last) : r.start
  }
  const list = value as Repeat
  if (list.isToEnd) return Math.max(r.start, r.io!.limit)
  list.has(Infinity)
  return list.fault && list.last ? Math.max(list.end, endOf(list.last)) : list.end
}

/** After bit fields, it is the first thing within a value that decides whether it starts at the next byte. */
function startOf({ start, value, io }: Reading): number {
  if (start % 1 === 0 || !io) return start
  if (value instanceof Repeat && value.has(0)) return startOf(value.item(0))
  const first = value instanceof Struct && value.readFields().find((field) => field.value !== null)
  return first ? startOf(first) : start
}

function rangeOf(r: Reading, space: Space): ByteRange {
  const start = startOf(r)
  const end = Math.min(endOf(r), space.reader.size)
  // What takes no bits does not hold the byte that it stands in.
  return end > start ? between(Math.floor(start), Math.ceil(end)) : between(Math.ceil(end), 0)
}

function labelOf(struct: Struct): string | undefined {
  try {
    const label = struct.layout.label?.(struct.context())
    return label && printable(label.slice(0, 512))
  } catch (error) {
    return void struct.context().placed(error)
  }
}

/** A value that is worked out has no children: it may be any part of the tree, even one around it. */
function workedOutFacts(value: Value, type: Type): Partial<Field> {
  if (value instanceof Struct) return { type: value.layout.spec.name, value: value.origin?.path ?? '_root' }
  if (value instanceof Stream) return { type: 'stream' }
  if (value instanceof Repeat) return { type: 'array' }
  if (!Array.isArray(value)) return valueFacts(value, type)
  const items = value.slice(0, shownItems).map((item: Value) => valueFacts(item, itemOf(type) ?? type))
  const texts = items.map((item) => item.meaning ?? item.value ?? '…')
  return { type: 'array', value: `[${texts.join(', ')}${value.length > shownItems ? ', …' : ''}]` }
}

function factsOf(r: Reading, range: ByteRange): Partial<Field> {
  const { value, self } = r
  const member = r.member!
  const type = r.list ? itemOf(member.type)! : member.type
  if (value === null) return {}
  if (member.spec.role === 'value') return workedOutFacts(value, type)
  const everywhere = member.points ? between(0, self.run.file.reader.size) : undefined
  if (value instanceof Repeat)
    return {
      isArray: true,
      value: value.growing ? undefined : plural(value.count, 'item'),
      reach: everywhere,
      children: once(() => itemsOf(value, r)),
    }
  if (!(value instanceof Struct)) return leafFacts(r, type, range)
  const { spec, fields, instances, points } = value.layout
  const facts: Partial<Field> = { type: spec.name, value: labelOf(value), doc: member.spec.doc ?? spec.doc }
  if (value.isLoop) facts.meaning = 'Leads back to a structure around it'
  else if (fields.length + instances.length > 0) {
    facts.children = once(() => fieldsOf(value))
    if (points) facts.reach = everywhere
  }
  return facts
}

function fieldOf(r: Reading): Field {
  const { spec } = r.member!
  const { space } = r.io ?? r.self.io
  const range = rangeOf(r, space)
  const field: Field = {
    name: r.list ? String(r.index) : spec.id,
    ...range,
    doc: spec.doc,
    ...factsOf(r, range),
  }
  if (r.fault) field.meaning = `This ${r.fault.reason}`
  return space.origin ? derivedField(field, space.origin.name, space.origin) : field
}

const within = ({ origin }: Space): Partial<FieldList> | undefined =>
  origin && { isDerived: true, touching: () => [] }

export function fieldsOf(struct: Struct): FieldList {
  const readings = [
    ...struct.readFields(),
    ...struct.layout.instances.map((member) => struct.instance(member, null)),
  ]
  const fields = readings.filter(({ value, fault }) => value !== null || fault).map(fieldOf)
  const list = listOf(fields)
  const takesBytes = (index: number): boolean =>
    (fields[index].reach ?? fields[index]).length > 0 && !fields[index].space
  return {
    ...list,
    touching: (range) => [...list.touching(range)].filter(takesBytes),
    ...within(struct.io.space),
  }
}

/** Adds what a field's descendants hold outside `own`, and gives what is left of the budget. */
function findTargets(field: Field, own: ByteRange, add: (range: ByteRange) => void, budget: number): number {
  if (field.length > 0 && !field.space && (field.offset < own.offset || rangeEnd(field) > rangeEnd(own)))
    add((own = { offset: field.offset, length: field.length }))
  const children = field.reach && field.children?.()
  for (let index = 0; children && budget > 0 && growTo(children, index + 1); index++)
    budget = findTargets(children.slice(index, index + 1)[0], own, add, budget - 1)
  return budget
}

function itemsOf(list: Repeat, whole: Reading): FieldList {
  const fieldAt = keepingLong((index) => fieldOf(list.item(index)))
  const targets = once(() => {
    const found: (ByteRange & { index: number })[] = []
    for (let index = 0, left = searchLimits.list; left > 0 && list.has(index); index++) {
      const field = fieldAt(index)
      const unused = findTargets(field, field, (range) => found.push({ ...range, index }), searchLimits.item)
      left -= 1 + searchLimits.item - unused
    }
    return found
  })

  function* holding(range: ByteRange): Generator<number> {
    if (rangeEnd(range) <= Math.floor(whole.start)) return
    while (list.growing && list.end < range.offset) list.grow()
    for (let index = list.indexNear(range.offset); list.has(index); index++) {
      const item = list.item(index)
      if (item.start >= rangeEnd(range)) return
      if (endOf(item) > Math.max(range.offset, item.start)) yield index
    }
  }

  return {
    get count() {
      return list.count
    },
    get growing() {
      return list.growing
    },
    grow: () => void list.has(list.count + stepsAtOnce - 1),
    slice: (start, end) => Array.from({ length: end - start }, (_, index) => fieldAt(start + index)),
    touching(range) {
      if (!whole.member!.points) return holding(range)
      const pointing = targets().filter((target) => rangesOverlap(target, range))
      return [...new Set([...holding(range), ...pointing.map(({ index }) => index)])].sort((a, b) => a - b)
    },
    ...within(whole.io!.space),
  }
}
