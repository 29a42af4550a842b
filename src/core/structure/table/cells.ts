import { formatSize, printable } from '@shared/display'
import type { FieldPath } from '@shared/structure'
import { indexColumn, nameColumn, tableLimits, type Cell, type Column, type Columns } from '@shared/table'
import { growTo, type Field, type FieldList } from '../field-list'

/** A cell's field, and the way to it from its record. */
export interface Leaf {
  field: Field
  path: FieldPath
}

/** By column. */
export type Leaves = Map<string, Leaf>

export type Value = NonNullable<Field['raw']>

const shownLength = 200

/** The children that get columns: not the records among them, which are a table of their own. */
function ownFields(list: FieldList, isArray: boolean, visit: (field: Field, index: number) => void): void {
  if (isArray && growTo(list, tableLimits.spread + 1)) return
  const runs = isArray ? [] : (list.runs?.() ?? [])
  if (runs.length === 0) growTo(list, tableLimits.columns)
  let start = 0
  for (const { first, count } of [...runs, { first: list.count, count: 0 }]) {
    const fields = list.slice(start, Math.min(first, start + tableLimits.columns))
    for (let at = 0; at < fields.length; at++) visit(fields[at], start + at)
    start = first + count
  }
}

/** A record's cells, up to one more than a table can show. With `wanted`, groups that lead to none stay shut. */
export function leavesOf(record: Field, index: number, wanted?: string[]): Leaves {
  const whole = (raw: Value): Leaf => ({
    field: { name: record.name, offset: record.offset, length: record.length, raw, value: String(raw) },
    path: [],
  })
  const leaves: Leaves = new Map().set(indexColumn, whole(index)).set(nameColumn, whole(record.name))
  const groups = new Set<string>()

  function add(field: Field, name: string, path: FieldPath): void {
    if (leaves.size > tableLimits.columns) return
    let column = name
    for (let copy = 2; leaves.has(column) || groups.has(column); copy++) column = `${name} (${copy})`
    const { children, isArray = false, raw } = field
    const before = leaves.size
    if (raw !== undefined) leaves.set(column, { field, path })
    if (children && path.length < tableLimits.depth) {
      const prefix = path.length > 0 ? `${column}.` : ''
      if (prefix) groups.add(column)
      if (wanted && prefix && !wanted.some((one) => one === column || one.startsWith(prefix))) return
      ownFields(children(), isArray, (child, at) =>
        add(child, prefix + (isArray ? at : child.name), [...path, at]),
      )
    }
    if (leaves.size === before) leaves.set(column, { field, path })
  }

  add(record, 'value', [])
  return leaves
}

/** The size of data that has no value, and shows only that. */
function shownSize({ raw, value, length, space }: Field): number | undefined {
  const size = space?.length ?? length
  return raw === undefined && value === formatSize(size) ? size : undefined
}

/** What is exported. A float32 counts as the short decimal that it shows, which reads back as the same float. */
export function valueOf(field: Field): Value | undefined {
  const { raw, value } = field
  const size = shownSize(field)
  if (size !== undefined) return `${size} bytes`
  if (typeof raw !== 'number') return raw ?? value
  const shown = Number(value)
  return shown !== raw && Math.fround(shown) === raw ? shown : raw
}

/** Whether the field holds more than its value tells: it shows a size, a count, or the start of a long text. */
export const isSummary = (field: Field): boolean =>
  field.raw === undefined &&
  field.length > 0 &&
  Boolean(field.children ?? (shownSize(field) || field.value?.endsWith('…')))

/** What is sorted, compared and plotted. */
export function keyOf(field: Field | undefined): number | bigint | string | undefined {
  if (!field) return undefined
  const value = shownSize(field) ?? valueOf(field)
  return typeof value === 'boolean' ? Number(value) : value
}

export const textOf = ({ value, raw }: Field): string => value ?? String(raw ?? '')

const short = (text: string): string =>
  printable(text.length > shownLength ? `${text.slice(0, shownLength)}…` : text)

export function cellOf({ field, path }: Leaf, recordPath: FieldPath): Cell {
  const { offset, length, meaning, swatch, edit } = field
  return {
    offset,
    length,
    path: [...recordPath, ...path],
    text: short(textOf(field)),
    meaning: meaning && short(meaning),
    swatch,
    isEditable: edit !== undefined,
  }
}

/** A name such as "Triangle 7" says no more than the record's number, and so earns no column. */
export function isNumbered(name: string, index: number): boolean {
  return /(?:^|[ [])(\d+)\]?$/.exec(name)?.[1] === String(index)
}

export function addColumns(columns: Columns, leaves: Leaves, index: number): void {
  if (leaves.size > tableLimits.columns) columns.isCut = true
  for (const [name, { field }] of leaves) {
    if (name === nameColumn && isNumbered(field.name, index)) continue
    const key = keyOf(field)
    const column: Column = {
      name,
      isNumeric: typeof key === 'number' || typeof key === 'bigint',
      width: textOf(field).length + (field.swatch ? 3 : 0),
      meaningWidth: field.meaning?.length ?? 0,
    }
    columns.add(column)
  }
}
