import * as v from 'valibot'
import type { ByteRange } from '../range'
import {
  boundedRangeSchema,
  bytesSchema,
  countSchema,
  defineCall,
  offsetSchema,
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
  /** With an encoding: for each byte, the character that starts there, '' where one goes on, or null. */
  cells?: (string | null)[]
}

export interface Edited {
  size: number
  version: number
}

export const readPage = defineCall<Page>()('editing.read', {
  id: idSchema,
  range: boundedRangeSchema(transferLimit),
})
export const readTextPage = defineCall<Page>()('editing.readText', {
  id: idSchema,
  range: boundedRangeSchema(16 * 1024),
  encoding: textSchema(32),
})

/** Consecutive edits with the same `run` undo as one step. */
const step = { id: idSchema, label: textSchema(), run: v.optional(textSchema()) }

/** Replaces a range with bytes. */
export const editBytes = defineCall<Edited>()('editing.edit', {
  ...step,
  range: rangeSchema,
  bytes: bytesSchema(),
})

/** Sets the first hex digit of a byte, and keeps the second. */
export const editHighDigit = defineCall<Edited>()('editing.digit', {
  ...step,
  offset: offsetSchema,
  digit: countSchema(15),
})

/** Gives a byte back the value that it had before it was typed over. One that was typed at the end is removed. */
export const restoreByte = defineCall<Edited>()('editing.restore', { ...step, offset: offsetSchema })

/** Overwrite mode's question. It throws CancelledError if the user says no. */
export const askToChangeLength = defineCall()('editing.askLength', {
  id: idSchema,
  action: textSchema(),
  growth: v.pipe(v.number(), v.safeInteger()),
})

export const encodeTyped = defineCall<Uint8Array>()('editing.encode', {
  text: textSchema(4096),
  encoding: textSchema(32),
})

export const undo = defineCall<Edited>()('editing.undo', { id: idSchema })
export const redo = defineCall<Edited>()('editing.redo', { id: idSchema })

/** Where new bytes go: in place of `range`. With `overwrite`, an empty one takes as many, and a change of length asks. */
export const placementSchema = v.object({ id: idSchema, range: rangeSchema, overwrite: v.boolean() })
export type Placement = v.InferOutput<typeof placementSchema>

export interface Placed {
  /** The new bytes. */
  range: ByteRange
  /** How many bytes they replaced. */
  replaced: number
}
