import { UserError } from '@shared/errors'
import { rangesOverlap, type ByteRange } from '@shared/range'
import { parserKey, type FieldPath, type FieldView } from '@shared/structure'
import type { Control } from '../../jobs/job'
import { Lru } from '../../jobs/lru'
import { growTo, listOf, reachOf, type Field, type FieldList } from '../field-list'
import { formatFor } from '../registry'
import type { Parsed } from './tree'

const batchSize = 128
/** Of fields that all hold one byte, only so many are compared. */
const rivalLimit = 64

/** A tree outlives the job that began it, so its later work answers to the latest `user`. */
const trees = new Lru<string, { root?: FieldList; user: Control }>(4)

export async function rootOf({ source, parser }: Parsed, control: Control): Promise<FieldList> {
  const key = `${parserKey(parser)} ${source.id}`
  const tree = trees.get(key) ?? trees.set(key, { user: control })
  tree.user = control
  return (tree.root ??= await formatFor(parser).fields(source, {
    progress: (done, total) => tree.user.progress(done, total),
    checkCancelled: () => tree.user.checkCancelled(),
  }))
}

export const childrenOf = (field: Field | undefined): FieldList => field?.children?.() ?? listOf([])

export const childAt = (list: FieldList, index: number): Field | undefined =>
  index >= 0 && growTo(list, index + 1) ? list.slice(index, index + 1)[0] : undefined

export const listAt = (root: FieldList, path: FieldPath): FieldList =>
  path.reduce((list, index) => childrenOf(childAt(list, index)), root)

export function fieldAt(root: FieldList, path: FieldPath): Field {
  const field = childAt(listAt(root, path.slice(0, -1)), path.at(-1) ?? -1)
  if (!field) throw new UserError('That field is no longer in the file.')
  return field
}

export function viewOf({ children, edit, ...facts }: Field, path: FieldPath): FieldView {
  return { ...facts, path, hasChildren: children !== undefined, ...(edit && { editText: edit.text }) }
}

function* reaching(list: FieldList, range: ByteRange): Generator<[field: Field, index: number]> {
  for (const index of list.touching(range)) {
    const [field] = list.slice(index, index + 1)
    if (rangesOverlap(reachOf(field), range)) yield [field, index]
  }
}

/** The way down to the field that holds a byte. Of several that do, it is the shortest, and then the first. */
export function fieldsHolding(list: FieldList, offset: number, parent: FieldPath = []): FieldView[] {
  const byte = { offset, length: 1 }
  let best: FieldView[] = []
  let rivals = 0
  for (const [field, index] of reaching(list, byte)) {
    const path = [...parent, index]
    const chain = [viewOf(field, path), ...fieldsHolding(childrenOf(field), offset, path)]
    const holder = chain[chain.length - 1]
    if (rangesOverlap(holder, byte) && holder.length < (best.at(-1)?.length ?? Infinity)) best = chain
    if (++rivals === rivalLimit) break
  }
  return best
}

/** The fields that touch a range, and are not broken down further in the file's own bytes. */
export function* innermost(list: FieldList, range: ByteRange, parent: FieldPath = []): Generator<FieldView> {
  for (const [field, index] of reaching(list, range)) {
    const children = field.children?.()
    if (children && !children.isDerived) yield* innermost(children, range, [...parent, index])
    else yield viewOf(field, [...parent, index])
  }
}

/** All of a list, a few fields at a time. */
export function* fieldsIn(list: FieldList): Generator<Field[]> {
  for (let start = 0, end; growTo(list, start + 1); start = end)
    yield list.slice(start, (end = Math.min(start + batchSize, list.count)))
}

/** Each field before its children. */
export function* walk(list: FieldList, parent: FieldPath = []): Generator<FieldView> {
  let index = 0
  for (const batch of fieldsIn(list))
    for (const field of batch) {
      const path = [...parent, index++]
      yield viewOf(field, path)
      if (field.children) yield* walk(field.children(), path)
    }
}
