import type { Plot } from '@shared/bridge/range-views'
import { columnStart } from '@shared/values/array-layout'
import { stage, type Control } from '../../jobs/job'
import { merge, nothing, plotOf, plotWidth, tallyOf } from '../../range-views/tally'
import { keyOf, leavesOf } from './cells'
import type { Records } from './records'
import type { Plotted } from './table'

/** The rows that each point of a plot reads, unless all are asked for. */
const plotSample = 32

export function plotColumn(
  records: Records,
  { order, first, count, column, readsAll }: Plotted,
  control: Control,
): Plot {
  const width = Math.min(count, plotWidth)
  let examined = 0
  const tallies = Array.from({ length: width }, (_, at) => {
    const start = columnStart(at, width, count)
    const length = Math.min(columnStart(at + 1, width, count) - start, readsAll ? count : plotSample)
    let found = nothing
    records.each(
      { order, first: first + start, count: length },
      stage(control, at, width),
      (record, index) => {
        const key = keyOf(leavesOf(record, index, [column]).get(column)?.field)
        if (key !== undefined && typeof key !== 'string') found = merge(found, tallyOf(key))
      },
    )
    examined += length
    return found
  })
  return plotOf(tallies, examined)
}
