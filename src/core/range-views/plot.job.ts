import type { Plot } from '@shared/bridge/range-views'
import { clamp } from '@shared/range'
import { arrayRange, columnStart, subArray } from '@shared/values/array-layout'
import { numberTypes, viewOf, type NumberValue } from '@shared/values/numbers'
import { chunkSize } from '../bytes/byte-source'
import { implementJob } from '../jobs/job'
import { plotJob } from './plot'

const columnLimit = 1024
/** What a column reads of its elements unless all are asked for, so that any range plots at once. */
const sample = { bytes: 32 * 1024, fewest: 8, most: 4096 }
/** Past this stride, reading each element by itself is cheaper than reading the gaps too. */
const sparseStride = 16 * 1024

export default implementJob(plotJob, ({ source, array, readsAll }, control) => {
  const { count, stride } = array
  const { read } = numberTypes[array.type]
  const littleEndian = array.byteOrder === 'little'
  const columns = Math.min(count, columnLimit)
  const perColumn = readsAll ? count : clamp(Math.floor(sample.bytes / stride), sample.fewest, sample.most)
  const perRead = stride > sparseStride ? 1 : Math.floor(chunkSize / Math.max(stride, 8))
  const buffer = new Uint8Array(chunkSize)
  const view = viewOf(buffer)
  const plot: Plot = {
    lows: new Float64Array(columns).fill(NaN),
    highs: new Float64Array(columns).fill(NaN),
    statistics: null,
    examined: 0,
    notFinite: 0,
  }
  let min: NumberValue = Infinity
  let max: NumberValue = -Infinity
  // The sum of doubles can overflow where their mean does not. A power of two scales them without rounding.
  const scale = 2 ** -64
  let sum = 0
  let scaledSum = 0

  for (let column = 0; column < columns; column++) {
    const start = columnStart(column, columns, count)
    const end = Math.min(columnStart(column + 1, columns, count), start + perColumn)
    let low: NumberValue = Infinity
    let high: NumberValue = -Infinity
    for (let first = start; first < end; first += perRead) {
      control.progress(first, count)
      const { offset, length } = arrayRange(subArray(array, first, Math.min(perRead, end - first)))
      source.readSync(buffer.subarray(0, length), offset)
      for (let index = 0, last = Math.min(perRead, end - first); index < last; index++) {
        const value = read(view, index * stride, littleEndian)
        const approximate = Number(value)
        if (!Number.isFinite(approximate)) {
          plot.notFinite++
          continue
        }
        if (value < low) low = value
        if (value > high) high = value
        sum += approximate
        scaledSum += approximate * scale
      }
    }
    plot.examined += end - start
    if (low > high) continue
    plot.lows[column] = Number(low)
    plot.highs[column] = Number(high)
    if (low < min) min = low
    if (high > max) max = high
  }
  const finite = plot.examined - plot.notFinite
  const mean = Number.isFinite(sum) ? sum / finite : scaledSum / finite / scale
  return { ...plot, statistics: finite > 0 ? { min, max, mean } : null }
})
