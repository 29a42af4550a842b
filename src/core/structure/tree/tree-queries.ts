import { UserError } from '@shared/errors'
import { rangeContains, rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'
import type { FieldPath, FieldView } from '@shared/structure'
import type { Control } from '../../jobs/job'
import { Lru } from '../../jobs/lru'
import { listOf } from '../field-list'
import type { Field, FieldList } from '../format'
import { formatById } from '../registry'
import type { Parsed } from './tree'

const batchSize = 128
const roots = new Lru<string, FieldList>(4)

export async function rootOf({ source, parser }: Parsed, control: Control): Promise<FieldList> {
  const key = `${parser} ${source.id}`
  return roots.get(key) ?? roots.set(key, await formatById(parser).fields(source, control))
}

export const childrenOf = (field: Field | undefined): FieldList => field?.children?.() ?? listOf([])

const childAt = (list: FieldList, index: number): Field | undefined =>
  index >= 0 && index < list.count ? list.slice(index, index + 1)[0] : undefined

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

export function fieldsHolding(root: FieldList, offset: number): FieldView[] {
  const chain: FieldView[] = []
  for (let list = root; ;) {
    const index = list.indexAt(offset)
    const field = childAt(list, index)
    if (!field || !rangeContains(field, offset)) return chain
    chain.push(viewOf(field, [...(chain.at(-1)?.path ?? []), index]))
    list = childrenOf(field)
  }
}

/** Each field before its children, within `range` if one is given. */
export function* walk(list: FieldList, range?: ByteRange, parent: FieldPath = []): Generator<FieldView> {
  const first = range ? Math.max(0, list.indexAt(range.offset)) : 0
  const end = range ? list.indexAt(rangeEnd(range) - 1) + 1 : list.count
  for (let start = first; start < end; start += batchSize) {
    for (const [index, field] of list.slice(start, Math.min(start + batchSize, end)).entries()) {
      if (range && !rangesOverlap(field, range)) continue
      const path = [...parent, start + index]
      yield viewOf(field, path)
      if (field.children) yield* walk(field.children(), range, path)
    }
  }
}
