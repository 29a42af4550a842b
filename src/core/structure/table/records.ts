import { UserError } from '@shared/errors'
import { rangeEnd } from '@shared/range'
import type { FieldPath } from '@shared/structure'
import { tableLimits, type NamedTable, type Spot, type TableRef } from '@shared/table'
import type { Control } from '../../jobs/job'
import { growTo, type Field, type FieldList, type Run } from '../field-list'
import { childAt, childrenOf, fieldsHolding } from '../tree/tree-queries'
import type { Rows } from './table'

const batchSize = 128

/** All children of an array are records, but for any odd bytes after its one run. */
function runsOf(list: FieldList, parent?: Field): Run[] {
  const runs = list.runs?.() ?? []
  const isWhole = parent?.isArray && !(runs.length === 1 && runs[0].first === 0)
  return isWhole ? [{ first: 0, count: list.count, growing: list.growing }] : runs
}

const holds = ({ first, count }: Run, index: number): boolean => index >= first && index < first + count

/** The fields that a path passes through, as far as it leads, with the list that each stands in. */
function along(root: FieldList, path: FieldPath): { field: Field; list: FieldList }[] {
  const steps: { field: Field; list: FieldList }[] = []
  for (const index of path) {
    const list = steps.length > 0 ? childrenOf(steps[steps.length - 1].field) : root
    const field = childAt(list, index)
    if (!field) break
    steps.push({ field, list })
  }
  return steps
}

/** The records of one table, numbered from 0. */
export class Records {
  readonly names: string[]
  private readonly list: FieldList
  private readonly parent: Field | undefined

  constructor(
    root: FieldList,
    private readonly table: TableRef,
    /** Of the file. It measures progress while the count is not known. */
    private readonly size: number,
  ) {
    const fields = along(root, table.path).map(({ field }) => field)
    this.names = fields.map(({ name }) => name)
    this.parent = fields.at(-1)
    this.list = this.parent ? childrenOf(this.parent) : root
    while (fields.length === table.path.length && !this.run && this.list.growing) this.list.grow?.()
    if (fields.length < table.path.length || !this.run)
      throw new UserError('These records are no longer in the file.')
  }

  get count(): number {
    return this.run.count
  }

  get growing(): boolean {
    return this.run.growing ?? false
  }

  /** Counts on until there are so many, and says whether there are. */
  reach(count: number): boolean {
    while (this.count < count && this.growing) this.list.grow?.()
    return this.count >= count
  }

  pathOf(index: number): FieldPath {
    return [...this.table.path, this.run.first + index]
  }

  /** The record that a field is, or lies in. -1 for none. */
  indexOf(path: FieldPath): number {
    const { path: own } = this.table
    if (path.length <= own.length || own.some((index, depth) => index !== path[depth])) return -1
    const index = path[own.length] - this.run.first
    return index >= 0 && this.reach(index + 1) ? index : -1
  }

  at(index: number): Field | undefined {
    return this.reach(index + 1) ? this.slice(index, index + 1)[0] : undefined
  }

  /** Visits some rows in turn. It ends early where the records do, as they may after an edit. */
  each({ order, first, count }: Rows, control: Control, visit: (record: Field, index: number) => void): void {
    const end = Math.min(first + count, order?.length ?? Infinity)
    for (let row = first; row < end;) {
      const start = order ? order[row] : row
      if (!this.reach(start + 1)) return
      const most = Math.min(batchSize, end - row, this.count - start)
      let length = order ? 1 : most
      while (order && length < most && order[row + length] === start + length) length++
      const batch = this.slice(start, start + length)
      if (end === Infinity && this.growing) control.progress(batch[0].offset, this.size)
      else control.progress(row - first, (end === Infinity ? this.count : end) - first)
      batch.forEach((record, at) => visit(record, start + at))
      row += length
    }
  }

  private get run(): Run {
    return runsOf(this.list, this.parent)[this.table.run]
  }

  private slice(start: number, end: number): Field[] {
    const { first } = this.run
    return this.list.slice(first + start, first + end)
  }
}

/** The field that the user means: the one that was chosen, or else the innermost that holds all the bytes. */
export function pathAt(root: FieldList, { range, path = [] }: Spot): FieldPath {
  const chosen = along(root, path)[path.length - 1]?.field
  if (chosen?.offset === range.offset && chosen.length === range.length) return path
  const end = range.offset + Math.max(1, range.length)
  const holders = fieldsHolding(root, range.offset)
  return holders.findLast((field) => field.offset <= range.offset && rangeEnd(field) >= end)?.path ?? []
}

/** The records that a field holds, or else the nearest that it is part of. */
export function tableAt(root: FieldList, path: FieldPath): NamedTable | null {
  const steps = along(root, path)
  const named = (depth: number, run: number): NamedTable => ({
    path: path.slice(0, depth),
    run,
    names: steps.slice(0, depth).map(({ field }) => field.name),
  })
  const last = steps.at(-1)?.field
  const own = last
    ? runsOf(childrenOf(last), last).findIndex(({ count, growing }) => count > 0 || growing)
    : -1
  if (own >= 0) return named(steps.length, own)
  let found: NamedTable | null = null
  for (let depth = steps.length - 1; depth >= 0; depth--) {
    const [{ list }, parent] = [steps[depth], steps[depth - 1]?.field]
    const run = runsOf(list, parent).findIndex((run) => holds(run, path[depth]))
    if (run < 0) continue
    found = named(depth, run)
    // A short array shows as columns of the table around it, if there is one.
    if (!parent?.isArray || list.growing || list.count > tableLimits.spread) break
  }
  return found
}

const search = { tables: 64, groups: 400, fields: 2000, records: 64, depth: 4 }

/** The tables near the top of the tree, outermost first. It does not look inside the records of an array. */
export function tablesIn(root: FieldList, control: Control): NamedTable[] {
  const tables: NamedTable[] = []
  const groups: { field?: Field; path: FieldPath; names: string[] }[] = [{ path: [], names: [] }]
  for (const { field, path, names } of groups) {
    control.checkCancelled()
    if (field?.isArray) {
      if (field.length > 0 || field.reach) tables.push({ path, run: 0, names })
      continue
    }
    const list = field ? childrenOf(field) : root
    growTo(list, search.records)
    const runs = runsOf(list)
    runs.forEach(({ count }, run) => count > 0 && tables.push({ path, run, names }))
    if (path.length === search.depth) continue
    const enter = (start: number, count: number): void =>
      list.slice(start, start + count).forEach((child, at) => {
        if (child.children && groups.length < search.groups)
          groups.push({ field: child, path: [...path, start + at], names: [...names, child.name] })
      })
    let next = 0
    for (const { first, count } of [...runs, { first: list.count, count: 0 }]) {
      enter(next, Math.min(first - next, search.fields))
      enter(first, Math.min(count, search.records))
      next = first + count
    }
  }
  return tables.slice(0, search.tables)
}
