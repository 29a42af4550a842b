import * as v from 'valibot'
import type { ByteRange } from '../range'
import { bytesSchema, defineCall, idSchema, offsetSchema, rangeSchema } from './contract'

export const patternLimit = 64 * 1024
export const wordWidths = [2, 3, 4, 8, 16] as const

const pattern = v.pipe(
  bytesSchema(patternLimit),
  v.check((bytes) => bytes.length > 0, 'Expected at least one byte'),
)

const operationSchema = v.variant('kind', [
  v.object({ kind: v.literal('fill'), range: rangeSchema, pattern }),
  v.object({ kind: v.literal('insert'), offset: offsetSchema, count: offsetSchema, pattern }),
  v.object({ kind: v.literal('resize'), size: offsetSchema, pattern }),
  v.object({ kind: v.picklist(['xor', 'and', 'or', 'add']), range: rangeSchema, key: pattern }),
  v.object({ kind: v.literal('swap'), range: rangeSchema, width: v.picklist(wordWidths) }),
])

export type RangeOperation = v.InferOutput<typeof operationSchema>

export interface OperationPreview {
  /** The first bytes from where the operation starts. */
  before: Uint8Array
  after: Uint8Array
}

const args = { id: idSchema, operation: operationSchema }

export const previewOperation = defineCall<OperationPreview>()('operations.preview', args)
/** Gives the range of the new bytes. */
export const applyOperation = defineCall<ByteRange>()('operations.apply', args)

export interface EditStop extends ByteRange {
  /** From 1. */
  number: number
  total: number
}

/** The nearest edit that starts after or before `offset`, going round at the ends. A deletion has no length. */
export const findEdit = defineCall<EditStop | null>()('operations.findEdit', {
  id: idSchema,
  offset: offsetSchema,
  direction: v.picklist(['next', 'previous']),
})
