import type { RowPage } from '@shared/bridge/table'
import type { FieldPath } from '@shared/structure'
import { Columns, type Row, type TableSize } from '@shared/table'
import { FileSink } from '../../files/file-sink'
import { implementJob, quietly, type Control } from '../../jobs/job'
import { rootOf, viewOf } from '../tree/tree-queries'
import { arrange } from './arrange'
import { addColumns, cellOf, leavesOf } from './cells'
import { plotColumn } from './plot-column'
import { pathAt, Records, tableAt, tablesIn } from './records'
import * as jobs from './table'
import { writeTable } from './write-table'

/** The columns that a table opens with are those of so many records. */
const firstRecords = 256
/** Counting gives way this often to the other queries of its tree. */
const countingMs = 40

const recordsOf = async ({ table, ...parsed }: jobs.Table, control: Control): Promise<Records> =>
  new Records(await rootOf(parsed, control), table, parsed.source.size)

const sizeOf = ({ count, growing }: Records): TableSize => ({ total: count, growing })

function pageOf(records: Records, wanted: jobs.Rows, control: Control): RowPage {
  const columns = new Columns()
  const rows: Row[] = []
  records.each(wanted, quietly(control), (record, index) => {
    const leaves = leavesOf(record, index)
    const path = records.pathOf(index)
    addColumns(columns, leaves, index)
    rows.push({ index, cells: new Map(Array.from(leaves, ([name, leaf]) => [name, cellOf(leaf, path)])) })
  })
  return { rows, columns: columns.all, isCut: columns.isCut }
}

const find = implementJob(jobs.findTableJob, async (params, control) => {
  const root = await rootOf(params, control)
  return tableAt(root, pathAt(root, params.spot))
})

const list = implementJob(jobs.listTablesJob, async (parsed, control) =>
  tablesIn(await rootOf(parsed, control), control),
)

const describe = implementJob(jobs.describeTableJob, async (table, control) => {
  const records = await recordsOf(table, control)
  const { columns, isCut } = pageOf(records, { order: null, first: 0, count: firstRecords }, control)
  return { names: records.names, columns, isCut, ...sizeOf(records) }
})

const count = implementJob(jobs.countRecordsJob, async (table, control) => {
  const records = await recordsOf(table, control)
  for (const until = Date.now() + countingMs; records.growing && Date.now() < until;)
    records.reach(records.count + 1)
  return sizeOf(records)
})

const rows = implementJob(jobs.readRowsJob, async (params, control) =>
  pageOf(await recordsOf(params, control), params, control),
)

const cell = implementJob(jobs.readCellJob, async ({ index, column, ...table }, control) => {
  const records = await recordsOf(table, control)
  const record = records.at(index)
  const leaf = record && leavesOf(record, index, [column]).get(column)
  return leaf ? viewOf(leaf.field, [...records.pathOf(index), ...leaf.path]) : null
})

const locate = implementJob(jobs.locateCellJob, async ({ order, spot, ...table }, control) => {
  const path = pathAt(await rootOf(table, control), spot)
  const records = await recordsOf(table, control)
  const index = records.indexOf(path)
  const row = order && index >= 0 ? order.indexOf(index) : index
  if (row < 0) return null
  const within = path.slice(table.table.path.length + 1)
  const record = records.at(index)!
  // The cell that the field is or lies in, or else the first of a group.
  const isRelated = (own: FieldPath): boolean => own.every((step, depth) => step === (within[depth] ?? step))
  const related = [...leavesOf(record, index)].filter(([, { field, path }]) =>
    path.length > 0 ? within.length > 0 && isRelated(path) : field === record,
  )
  const holder = related.findLast(([, { path }]) => path.length <= within.length) ?? related.at(0)
  return { row, column: holder?.[0] }
})

const arranged = implementJob(jobs.arrangeJob, async (params, control) => {
  const records = await recordsOf(params, control)
  return { order: arrange(records, params, control), total: records.count }
})

const plot = implementJob(jobs.plotColumnJob, async (params, control) =>
  plotColumn(await recordsOf(params, control), params, control),
)

const exported = implementJob(jobs.exportTableJob, async (params, control) =>
  writeTable(await recordsOf(params, control), params, new FileSink(params.fd), control),
)

export default [find, list, describe, count, rows, cell, locate, arranged, plot, exported]
