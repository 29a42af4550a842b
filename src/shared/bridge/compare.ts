import * as v from 'valibot'
import type { AlignedCells, PlacedDifference, Side } from '../analysis/differences'
import type { ByteRange } from '../range'
import { countSchema, defineCall, idSchema, offsetSchema, rangeSchema } from './contract'

const counterpartSchema = v.variant('kind', [
  v.object({ kind: v.literal('tab'), id: idSchema, scope: v.optional(rangeSchema) }),
  v.object({ kind: v.literal('saved') }),
  /** The file that `chooseCompareFile` last gave. */
  v.object({ kind: v.literal('file') }),
])
export type Counterpart = v.InferOutput<typeof counterpartSchema>

export interface ComparisonState {
  /** The compared part of each document. The offsets of cells and differences count from its start. */
  sides: Record<Side, ByteRange & { name: string }>
  count: number
  cellCount: number
  /** The last difference stands for all the rest, which were too many to list. */
  isCutShort: boolean
}

export const chooseCompareFile = defineCall()('compare.chooseFile', {})

/** A window holds one comparison. A saved state is side A, and any other counterpart is side B. */
export const startComparison = defineCall<ComparisonState, ComparisonState>()('compare.start', {
  id: idSchema,
  /** Compares only this part of the document, and of its saved state. */
  scope: v.optional(rangeSchema),
  counterpart: counterpartSchema,
})

export const readAlignedCells = defineCall<AlignedCells>()('compare.cells', {
  start: offsetSchema,
  count: countSchema(32 * 1024),
})

export const readDifferences = defineCall<PlacedDifference[]>()('compare.differences', {
  start: offsetSchema,
  count: countSchema(1024),
})

export const endComparison = defineCall()('compare.end', {})
