import type { Hit } from '@shared/analysis/queries'
import type { ByteRange } from '@shared/range'
import type { Control } from '../../jobs/job'
import { eachBlock } from '../lanes'
import type { SourceWindow } from '../source-window'

/** Some hits in a row: where the first starts, and how many there are. */
export interface Tally {
  offset: number
  count: number
}

/**
 * Finds hits by where they start. What it finds at a place does not depend on how the source is cut into steps,
 * so steps may run in any order and on any thread, and may be run again instead of being remembered.
 */
export interface Scanner<Found extends Hit = Hit> {
  /** The longest range of starts that one call takes. */
  readonly step: number
  /** Holds the bytes around the last step. */
  readonly window: SourceWindow
  /** In ascending order. The scanner may spare itself the hits that start before `wantedFrom()`. */
  hits(starts: ByteRange, wantedFrom?: () => number): Iterable<Found>
  /** A faster way to count than to list. */
  tally?(starts: ByteRange): Tally | null
}

export function tallyOf(scanner: Scanner, starts: ByteRange): Tally | null {
  if (scanner.tally) return scanner.tally(starts)
  let tally: Tally | null = null
  for (const { offset } of scanner.hits(starts)) (tally ??= { offset, count: 0 }).count++
  return tally
}

/** The hits that start in a range of any length. */
export function* hitsIn<Found extends Hit>(
  scanner: Scanner<Found>,
  range: ByteRange,
  control: Control,
): Generator<Found> {
  for (const starts of eachBlock({ range, blockSize: scanner.step })) {
    control.checkCancelled()
    yield* scanner.hits(starts)
  }
}
