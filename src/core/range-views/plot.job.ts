import type { ArrayLayout, Plot } from '@shared/bridge/range-views'
import { clamp } from '@shared/range'
import { arrayRange, columnStart, subArray } from '@shared/values/array-layout'
import { numberTypes, viewOf, type NumberValue } from '@shared/values/numbers'
import { chunkSize } from '../bytes/byte-source'
import { implementJob } from '../jobs/job'
import { plotJob } from './jobs'

const columnLimit = 1024
/** What a column reads of its elements unless all are asked for, so that any range plots at once. */
const sample = { bytes: 32 * 1024, fewest: 8, most: 4096 }
/** Past this stride, reading each element by itself is cheaper than reading the gaps too. */
const sparseStride = 16 * 1024
/** The sum of doubles can overflow where their mean does not. A power of two scales them without rounding. */
const sumScale = 2 ** -64

/** Figures of some finite values. */
interface Tally {
  count: number
  min: NumberValue
  max: NumberValue
  sum: number
  scaledSum: number
}

const nothing: Tally = { count: 0, min: Infinity, max: -Infinity, sum: 0, scaledSum: 0 }

const merge = (a: Tally, b: Tally): Tally => ({
  count: a.count + b.count,
  min: b.min < a.min ? b.min : a.min,
  max: b.max > a.max ? b.max : a.max,
  sum: a.sum + b.sum,
  scaledSum: a.scaledSum + b.scaledSum,
})

/** `view` starts at the first element. */
function tally(view: DataView, { type, byteOrder, stride, count: elements }: ArrayLayout): Tally {
  const { read } = numberTypes[type]
  const littleEndian = byteOrder === 'little'
  let { count, min, max, sum, scaledSum } = nothing
  for (let index = 0; index < elements; index++) {
    const value = read(view, index * stride, littleEndian)
    const approximate = typeof value === 'number' ? value : Number(value)
    if (!Number.isFinite(approximate)) continue
    if (count++ === 0) min = max = value
    else if (value < min) min = value
    else if (value > max) max = value
    sum += approximate
    scaledSum += approximate * sumScale
  }
  return { count, min, max, sum, scaledSum }
}

export default implementJob(plotJob, ({ source, array, readsAll }, control): Plot => {
  const { count, stride } = array
  const columns = Math.min(count, columnLimit)
  const perColumn = readsAll ? count : clamp(Math.floor(sample.bytes / stride), sample.fewest, sample.most)
  const perRead = stride > sparseStride ? 1 : Math.floor(chunkSize / Math.max(stride, 8))
  const buffer = new Uint8Array(chunkSize)
  let examined = 0

  const tallies = Array.from({ length: columns }, (_, column) => {
    const start = columnStart(column, columns, count)
    const end = Math.min(columnStart(column + 1, columns, count), start + perColumn)
    let found = nothing
    for (let first = start; first < end; first += perRead) {
      control.progress(first, count)
      const part = subArray(array, first, Math.min(perRead, end - first))
      source.readSync(buffer.subarray(0, arrayRange(part).length), part.offset)
      found = merge(found, tally(viewOf(buffer), part))
    }
    examined += end - start
    return found
  })

  const { count: finite, min, max, sum, scaledSum } = tallies.reduce(merge, nothing)
  const mean = Number.isFinite(sum) ? sum / finite : scaledSum / finite / sumScale
  return {
    lows: Float64Array.from(tallies, (column) => (column.count > 0 ? Number(column.min) : NaN)),
    highs: Float64Array.from(tallies, (column) => (column.count > 0 ? Number(column.max) : NaN)),
    statistics: finite > 0 ? { min, max, mean } : null,
    examined,
    notFinite: examined - finite,
  }
})
