import type { ByteRange } from '@shared/range'
import type { Action, Operation, Problem } from '@shared/structure'
import type { Patch } from '../bytes/patches'
import type { Field, FieldList } from './field-list'

// What a parser found in a part of the file, or in data derived from it, restated in the file's own terms.

export const shift = <Range extends ByteRange>(range: Range, by: number): Range => ({
  ...range,
  offset: range.offset + by,
})

export function* shiftPatches(patches: Iterable<Patch>, by: number): Generator<Patch> {
  for (const patch of patches) yield shift(patch, by)
}

const placeOperation = (operation: Operation, part: ByteRange): Operation => ({
  ...operation,
  range: operation.range ? shift(operation.range, part.offset) : { offset: part.offset, length: part.length },
})

export const placeAction = (action: Action, part: ByteRange): Action =>
  action.kind === 'open'
    ? { ...action, stream: placeOperation(action.stream, part) }
    : { ...action, change: placeOperation(action.change, part) }

export function placeProblem({ fix, ...problem }: Problem, part: ByteRange): Problem {
  if (!fix) return shift(problem, part.offset)
  const all = fix.changeAll && { changeAll: placeOperation(fix.changeAll, part) }
  return { ...shift(problem, part.offset), fix: { ...fix, change: placeOperation(fix.change, part), ...all } }
}

function mapList(
  list: FieldList,
  restate: (field: Field) => Field,
  rest: Pick<FieldList, 'touching' | 'isDerived'>,
): FieldList {
  return {
    get count() {
      return list.count
    },
    get growing() {
      return list.growing
    },
    grow: () => list.grow?.(),
    slice: (start, end) => list.slice(start, end).map(restate),
    runs: () => list.runs?.() ?? [],
    ...rest,
  }
}

/**
 * The tree of a part of the file. A container passes `seal`, to vet edits and add its own checksums. The part's other
 * changes would bypass that, so they are then left out.
 */
export function placeList(list: FieldList, part: ByteRange, seal?: (patches: Patch[]) => Patch[]): FieldList {
  const by = part.offset
  const restate = (inner: Field): Field => {
    const { reach, children, edit, actions } = inner
    const field = shift(inner, by)
    if (reach) field.reach = shift(reach, by)
    if (children) field.children = () => placeList(children(), part, seal)
    if (actions)
      field.actions = actions
        .filter(({ kind }) => !seal || kind === 'open')
        .map((one) => placeAction(one, part))
    if (edit)
      field.edit = {
        text: edit.text,
        apply(text, control) {
          const patches = shiftPatches(edit.apply(text, control), by)
          return seal ? seal([...patches]) : patches
        },
      }
    return field
  }
  return mapList(list, restate, {
    touching: (range) => list.touching(shift(range, -by)),
    isDerived: list.isDerived,
  })
}

/** A field of data that is made from `origin`, as by inflating. It can be read, but not edited. */
export function derivedField(inner: Field, name: string, origin: ByteRange): Field {
  const { offset, length, space = { name, offset, length } } = inner
  const field: Field = { ...inner, offset: origin.offset, length: origin.length, space }
  field.reach = field.edit = field.actions = undefined
  return field
}

/** The tree of such data. */
export function derivedList(list: FieldList, name: string, origin: ByteRange): FieldList {
  const restate = (inner: Field): Field => {
    const { children } = inner
    const field = derivedField(inner, name, origin)
    if (children) field.children = () => derivedList(children(), name, origin)
    return field
  }
  return mapList(list, restate, { touching: () => [], isDerived: true })
}
