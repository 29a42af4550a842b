import * as v from 'valibot'
import type { FieldView } from '../structure'
import { comparisons, exportForms, type Column, type NamedTable, type Row, type TableSize } from '../table'
import { countSchema, defineCall, offsetSchema, rangeSchema, textSchema, transferLimit } from './contract'
import type { Plot } from './range-views'
import { parsed, pathSchema } from './structure'

export const rowsAtOnce = 256

const table = { ...parsed, table: v.object({ path: pathSchema, run: offsetSchema }) }
const spot = v.object({ range: rangeSchema, path: v.optional(pathSchema) })
const column = textSchema(transferLimit)
/** `order` is what `arrangeTable` gave, or null for the file's own. Rows count in that order. */
const ordered = { ...table, order: v.nullable(textSchema(transferLimit)) }

export interface TableHead extends TableSize {
  names: string[]
  /** Those of the first records. Later ones may bring more. */
  columns: Column[]
  isCut: boolean
}

export interface RowPage {
  rows: Row[]
  columns: Column[]
  isCut: boolean
}

/** The records that a field holds, or else is part of. */
export const findTable = defineCall<NamedTable | null>()('table.find', { ...parsed, spot })
/** The tables near the top of the tree. */
export const listTables = defineCall<NamedTable[]>()('table.list', parsed)
export const describeTable = defineCall<TableHead>()('table.describe', table)
/** Counts on for a moment. */
export const countRecords = defineCall<TableSize>()('table.count', table)

export const arrangeTable = defineCall<{ order: string; count: number; total: number }>()('table.arrange', {
  ...table,
  sort: v.nullable(v.object({ column, descending: v.boolean() })),
  filter: v.pipe(
    v.array(
      v.object({
        column: v.optional(column),
        comparison: v.picklist(comparisons),
        operand: textSchema(),
        isQuoted: v.boolean(),
      }),
    ),
    v.maxLength(1024),
  ),
})

export const readRows = defineCall<RowPage>()('table.rows', {
  ...ordered,
  first: offsetSchema,
  count: countSchema(rowsAtOnce),
})
/** The field of a cell, with the text to edit. */
export const readCell = defineCall<FieldView | null>()('table.cell', {
  ...table,
  index: offsetSchema,
  column,
})
/** Null if the spot is in no row. */
export const locateCell = defineCall<{ row: number; column?: string } | null>()('table.locate', {
  ...ordered,
  spot,
})
export const plotColumn = defineCall<Plot>()('table.plot', {
  ...ordered,
  column,
  first: offsetSchema,
  count: offsetSchema,
  readsAll: v.boolean(),
})
export const exportTable = defineCall<{ name: string; rows: number; notes: string[] }>()('table.export', {
  ...ordered,
  form: v.picklist(exportForms),
  /** Goes into the name that is suggested for the file. */
  title: textSchema(),
})
