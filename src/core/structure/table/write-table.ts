import { csvCell } from '@shared/csv'
import { printable, toJson } from '@shared/display'
import { Columns, indexColumn, tableLimits, type ExportForm } from '@shared/table'
import { float64Text } from '@shared/values/float-text'
import type { ByteWriter } from '../../bytes/sink'
import { stage, type Control } from '../../jobs/job'
import { addColumns, isSummary, leavesOf, valueOf, type Value } from './cells'
import type { Records } from './records'
import type { Order } from './table'

const plain = (value: Value): string => (typeof value === 'number' ? float64Text(value) : String(value))

const csvValue = (value: Value | undefined = ''): string =>
  typeof value === 'string' ? csvCell(value) : plain(value)

/** JSON has no number for NaN or an infinity, so those are strings. */
function jsonValue(value: Value): string {
  if (typeof value === 'string') return toJson(value)
  return typeof value !== 'number' || Number.isFinite(value) ? plain(value) : `"${value}"`
}

interface Layout {
  opening: string
  row(values: (Value | undefined)[], isFirst: boolean): string
  ending: string
}

const layouts: Record<ExportForm, (names: string[]) => Layout> = {
  csv: (names) => ({
    opening: `${names.map((name) => csvCell(name)).join(',')}\n`,
    row: (values) => `${values.map((value) => csvValue(value)).join(',')}\n`,
    ending: '',
  }),
  json(names) {
    const keys = names.map(toJson)
    return {
      opening: '[',
      row(values, isFirst) {
        const pairs = values.flatMap((value, at) =>
          value === undefined ? [] : `${keys[at]}:${jsonValue(value)}`,
        )
        return `${isFirst ? '' : ','}\n{${pairs.join(',')}}`
      },
      ending: '\n]\n',
    }
  },
}

/** It reads the rows twice, since the last may bring a column that the heading must name. */
export function writeTable(
  records: Records,
  { order, form }: { order: Order; form: ExportForm },
  out: ByteWriter,
  control: Control,
): { rows: number; notes: string[] } {
  const all = { order, first: 0, count: Infinity }
  const columns = new Columns()
  const summaries = new Set<string>()
  columns.add({ name: indexColumn, isNumeric: true, width: 0, meaningWidth: 0 })
  records.each(all, stage(control, 0, 2), (record, index) => {
    const leaves = leavesOf(record, index)
    addColumns(columns, leaves, index)
    for (const [name, { field }] of leaves) if (summaries.size < 3 && isSummary(field)) summaries.add(name)
  })

  const names = columns.all.map(({ name }) => name)
  const layout = layouts[form](names)
  let rows = 0
  out.text(layout.opening)
  records.each(all, stage(control, 1, 2), (record, index) => {
    const leaves = leavesOf(record, index)
    const values = names.map((name) => leaves.get(name)).map((leaf) => leaf && valueOf(leaf.field))
    out.text(layout.row(values, rows++ === 0))
  })
  out.text(layout.ending)
  out.flush()

  const notes: string[] = []
  if (columns.isCut) notes.push(`Fields past the first ${tableLimits.columns} columns are left out.`)
  if (summaries.size > 0)
    notes.push(
      `Long data, lists and deep groups are written only as summaries, as in ${printable([...summaries].join(', '))}.`,
    )
  return { rows, notes }
}
