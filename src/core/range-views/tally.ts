import type { Plot } from '@shared/bridge/range-views'
import type { NumberValue } from '@shared/values/numbers'

/** The most columns that a plot has. */
export const plotWidth = 1024
/** The sum of doubles can overflow where their mean does not. A power of two scales them without rounding. */
export const sumScale = 2 ** -64

/** Figures of some finite values. */
export interface Tally {
  count: number
  min: NumberValue
  max: NumberValue
  sum: number
  scaledSum: number
}

export const nothing: Tally = { count: 0, min: Infinity, max: -Infinity, sum: 0, scaledSum: 0 }

export const merge = (a: Tally, b: Tally): Tally => ({
  count: a.count + b.count,
  min: b.min < a.min ? b.min : a.min,
  max: b.max > a.max ? b.max : a.max,
  sum: a.sum + b.sum,
  scaledSum: a.scaledSum + b.scaledSum,
})

export function tallyOf(value: NumberValue): Tally {
  const sum = Number(value)
  return Number.isFinite(sum) ? { count: 1, min: value, max: value, sum, scaledSum: sum * sumScale } : nothing
}

/** From a tally for each column, and how many values were read for them all. */
export function plotOf(tallies: Tally[], examined: number): Plot {
  const { count: finite, min, max, sum, scaledSum } = tallies.reduce(merge, nothing)
  const mean = Number.isFinite(sum) ? sum / finite : scaledSum / finite / sumScale
  return {
    lows: Float64Array.from(tallies, (column) => (column.count > 0 ? Number(column.min) : NaN)),
    highs: Float64Array.from(tallies, (column) => (column.count > 0 ? Number(column.max) : NaN)),
    statistics: finite > 0 ? { min, max, mean } : null,
    examined,
    notFinite: examined - finite,
  }
}
