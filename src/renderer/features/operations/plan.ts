import type { RangeOperation } from '@shared/bridge/operations'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { evaluateNumber } from '@shared/expression'
import type { ActiveDocument } from '../../app/workspace'

export interface Plan {
  operation: RangeOperation
  /** What it will do, in a sentence. */
  summary: string
}

/** Names the bytes that an operation works on. */
export const targetText = ({ view, range }: ActiveDocument): string =>
  view.selection
    ? `the ${plural(range.length, 'selected byte')} at ${view.addresses.format(range.offset)}`
    : `the whole file (${plural(range.length, 'byte')})`

export function parseCount(text: string, least: number, most: number): number {
  const count = evaluateNumber(text)
  if (count < least) throw new UserError(`Enter at least ${least}.`)
  if (count > most) throw new UserError('A document can hold at most 2^53 - 1 bytes.')
  return count
}
