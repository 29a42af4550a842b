import type { Plot } from '@shared/bridge/range-views'
import type { RowPage, TableHead } from '@shared/bridge/table'
import type { FieldView } from '@shared/structure'
import type { Arrangement, ExportForm, NamedTable, Spot, TableRef, TableSize } from '@shared/table'
import { jobType } from '../../jobs/job'
import type { Parsed } from '../tree/tree'

export interface Table extends Parsed {
  table: TableRef
}

/** The index of each row's record, in shared memory. Null stands for all records, as they lie in the file. */
export type Order = Uint32Array | null

export interface Rows {
  order: Order
  first: number
  count: number
}

export interface Plotted extends Rows {
  column: string
  readsAll: boolean
}

// These are short, and belong on the worker that has the tree.

export const findTableJob = jobType<Parsed & { spot: Spot }, NamedTable | null>('table.find')
export const describeTableJob = jobType<Table, TableHead>('table.describe')
export const countRecordsJob = jobType<Table, TableSize>('table.count')
export const readRowsJob = jobType<Table & Rows, RowPage>('table.rows')
export const readCellJob = jobType<Table & { index: number; column: string }, FieldView | null>('table.cell')
export const locateCellJob = jobType<
  Table & { order: Order; spot: Spot },
  { row: number; column?: string } | null
>('table.locate')

// These may be long, and would hold up the tree there.

export const listTablesJob = jobType<Parsed, NamedTable[]>('table.list')
export const arrangeJob = jobType<Table & Arrangement, { order: Uint32Array; total: number }>('table.arrange')
export const plotColumnJob = jobType<Table & Plotted, Plot>('table.plot')
export const exportTableJob = jobType<
  Table & { order: Order; form: ExportForm; fd: number },
  { rows: number; notes: string[] }
>('table.export')
