import { rangeEnd, type ByteRange } from '@shared/range'
import type { Column, GridLayout } from './grid-layout'

export interface Highlight extends ByteRange {
  shape: 'fill' | 'outline' | 'underline' | 'squiggle' | 'flag'
  /** A CSS colour. */
  color: string
  /** Both columns by default. */
  column?: Column
}

export interface HighlightPath {
  outline: string
  fill: string
  stroke: string
}

type Draw = (left: number, right: number, top: number, height: number) => string

const box: Draw = (left, right, top, height) => `M${left} ${top}H${right}v${height}H${left}z`

const shapes: Record<Highlight['shape'], Draw> = {
  fill: box,
  outline: (left, right, top, height) => box(left + 0.5, right - 0.5, top + 0.5, height - 1),
  underline: (left, right, top, height) => box(left + 1, right - 1, top + height - 2, 1),
  flag: (left, right, top) => `${box(left, right, top, 2)}M${left} ${top + 2}h5l-5 5z`,
  squiggle: (left, right, top, height) =>
    `M${left} ${top + height - 1}${'l2 -2l2 2'.repeat(Math.floor((right - left) / 4))}`,
}

/** One SVG path for each shape and colour, however many ranges there are, in the order that they first appear. */
export function highlightPaths(
  highlights: Highlight[],
  shown: ByteRange,
  layout: GridLayout,
): HighlightPath[] {
  const paths = new Map<string, HighlightPath>()
  const { bytesPerRow, rowHeight } = layout
  for (const { shape, color, column, ...range } of highlights) {
    const end = Math.min(rangeEnd(range), rangeEnd(shown)) - shown.offset
    const stroked = shape === 'outline' || shape === 'squiggle'
    const path = paths.get(shape + color) ?? {
      outline: '',
      fill: stroked ? 'none' : color,
      stroke: stroked ? color : 'none',
    }
    paths.set(shape + color, path)
    for (let at = Math.max(0, range.offset - shown.offset); at < end;) {
      const row = Math.floor(at / bytesPerRow)
      const rowEnd = Math.min(end, (row + 1) * bytesPerRow)
      for (const side of column ? [column] : (['hex', 'text'] as const)) {
        const [left, right] = layout.span(side, at % bytesPerRow, (rowEnd - 1) % bytesPerRow)
        path.outline += shapes[shape](Math.round(left), Math.round(right), row * rowHeight, rowHeight)
      }
      at = rowEnd
    }
  }
  return [...paths.values()].filter(({ outline }) => outline)
}
