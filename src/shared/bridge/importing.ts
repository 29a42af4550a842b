import * as v from 'valibot'
import type { ImportPreview, Reading } from '../forms'
import { byteOrders } from '../values/numbers'
import { defineCall, idSchema, rangeSchema, textSchema, transferLimit } from './contract'
import { placementSchema, type Placed } from './editing'

/** A longer text stays in the main process, and is not shown for editing. */
export const editableTextLimit = 64 * 1024

const sourceSchema = v.variant('kind', [
  v.object({ kind: v.literal('text'), text: textSchema(transferLimit) }),
  v.object({ kind: v.literal('staged') }),
  v.object({ kind: v.literal('document'), id: idSchema, range: rangeSchema }),
])
export type ImportSource = v.InferOutput<typeof sourceSchema>

const request = {
  source: sourceSchema,
  form: v.optional(textSchema(64)),
  encoding: v.optional(textSchema(64)),
  byteOrder: v.optional(v.picklist(byteOrders)),
}

export interface Imported {
  reading: Reading
  notes: string[]
  size: number
  /** Null if the bytes opened as a new document. */
  placed: Placed | null
}

export interface Staged {
  name: string
  size: number
  /** Set for a clipboard text that is short enough to edit. */
  text: string | null
}

/** Takes a file or the clipboard's text as the window's "staged" source. */
export const stageImport = defineCall<Staged>()('importing.stage', {
  from: v.picklist(['file', 'clipboard']),
})
export const previewImport = defineCall<ImportPreview>()('importing.preview', request)
export const runImport = defineCall<Imported>()('importing.run', {
  ...request,
  into: v.nullable(placementSchema),
})
