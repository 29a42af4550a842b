export type Direction = 'next' | 'previous'

/** The index of the nearest of the ascending `stops` after or before `offset`, going round at the ends. */
export function stepIndex(
  stops: readonly { offset: number }[],
  offset: number,
  direction: Direction,
): number {
  const index =
    direction === 'next'
      ? stops.findIndex((stop) => stop.offset > offset)
      : stops.findLastIndex((stop) => stop.offset < offset)
  if (index >= 0) return index
  return direction === 'next' ? 0 : stops.length - 1
}
