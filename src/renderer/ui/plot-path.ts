import type { Plot } from '@shared/bridge/range-views'

/** The height of the plot's own coordinates. Their width is one unit a column. */
export const plotHeight = 1000

/** Where a value stands, from the top. Large values are halved, since their difference may not fit in a double. */
export function plotY(value: number, min: number, max: number): number {
  const scale = Number.isFinite(max - min) ? 1 : 0.5
  return max === min
    ? plotHeight / 2
    : ((max * scale - value * scale) / (max * scale - min * scale)) * plotHeight
}

/** The outline of the band between the columns' lows and highs. A column with no finite value leaves a gap. */
export function plotPath({ lows, highs, statistics }: Plot): string {
  const point = (column: number, value: number): string =>
    `${column + 0.5} ${plotY(value, Number(statistics?.min), Number(statistics?.max)).toFixed(1)}`
  let path = ''
  for (let column = 0; column < lows.length; column++) {
    const top: string[] = []
    const bottom: string[] = []
    for (; column < lows.length && !Number.isNaN(lows[column]); column++) {
      top.push(point(column, highs[column]))
      bottom.push(point(column, lows[column]))
    }
    if (top.length > 0) path += `M${[...top, ...bottom.reverse()].join('L')}Z`
  }
  return path
}
