import type { ArrayLayout, Plot } from '@shared/bridge/range-views'
import { clamp } from '@shared/range'
import { arrayRange, columnStart, subArray } from '@shared/values/array-layout'
import { numberTypes, viewOf } from '@shared/values/numbers'
import { chunkSize } from '../bytes/byte-source'
import { implementJob } from '../jobs/job'
import { plotJob } from './jobs'
import { merge, nothing, plotOf, plotWidth, sumScale, type Tally } from './tally'

/** What a column reads of its elements unless all are asked for, so that any range plots at once. */
const sample = { bytes: 32 * 1024, fewest: 8, most: 4096 }
/** Past this stride, reading each element by itself is cheaper than reading the gaps too. */
const sparseStride = 16 * 1024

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
  const columns = Math.min(count, plotWidth)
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

  return plotOf(tallies, examined)
})
