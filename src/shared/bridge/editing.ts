import * as v from 'valibot'
import type { ByteRange } from '../range'
import {
  boundedRangeSchema,
  bytesSchema,
  defineCall,
  idSchema,
  rangeSchema,
  textSchema,
  transferLimit,
} from './contract'

export interface Page {
  version: number
  /** Shorter than asked for at the end of the document. */
  bytes: ArrayBuffer
  /** The parts that differ from the saved file. */
  edited: ByteRange[]
}

export const readPage = defineCall<Page>()('editing.read', {
  id: idSchema,
  range: boundedRangeSchema(transferLimit),
})

/** Replaces a range with bytes. Consecutive edits with the same `run` undo as one step. */
export const editBytes = defineCall()('editing.edit', {
  id: idSchema,
  range: rangeSchema,
  bytes: bytesSchema(),
  label: textSchema(),
  run: v.optional(textSchema()),
})

export const undo = defineCall()('editing.undo', { id: idSchema })
export const redo = defineCall()('editing.redo', { id: idSchema })
