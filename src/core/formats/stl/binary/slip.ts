import { formatCount, plural } from '@shared/display'
import { lastAtOrBefore } from '@shared/range'
import type { Problem } from '@shared/structure'
import { readBytesSync, type ByteSource } from '../../../bytes/byte-source'
import {
  looksLikeTriangle,
  recordOffset,
  recordSize,
  recordsIn,
  recordsStart,
  shareOf,
  type BinaryLayout,
} from './records'

/** A long sample outvotes odd triangles, and a short one sees a slip near the end. */
const sampleLengths = [32, 8, 2]

/** Finds bytes that were added or lost among the records: those after them line up with the end of the file. */
export function slipProblem(source: ByteSource, { declared, triangles }: BinaryLayout): Problem | null {
  const shift = (source.size - recordsStart) % recordSize
  if (declared === null || shift === 0) return null
  const share = (index: number, count: number, by: number): number =>
    shareOf(recordsIn(readBytesSync(source, recordOffset(index) + by, count * recordSize)), looksLikeTriangle)
  const isShifted = (index: number, count: number): boolean =>
    share(index, count, 0) <= 0.25 && share(index, count, shift) >= 0.75
  const length = sampleLengths.find((count) => count <= triangles && isShifted(triangles - count, count))
  if (length === undefined) return null
  const lastInStep = lastAtOrBefore(triangles - length + 1, (index) => (isShifted(index, 1) ? 1 : 0), 0)
  const index = Math.max(0, lastInStep)
  const surplus = source.size - recordOffset(declared)
  const difference = `${plural(Math.abs(surplus), 'byte')} ${surplus > 0 ? 'longer' : 'shorter'} than its count says`
  return {
    severity: 'error',
    message: `The triangles after about number ${formatCount(index)} are out of step: bytes were ${surplus > 0 ? 'added' : 'lost'} there. The file is ${difference}.`,
    offset: recordOffset(index),
    length: 2 * recordSize,
  }
}
