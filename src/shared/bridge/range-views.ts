import * as v from 'valibot'
import { byteOrders, numberTypeIds, type NumberValue } from '../values/numbers'
import { countSchema, defineCall, idSchema, offsetSchema, rangeSchema, textSchema } from './contract'

export const strideLimit = 2 ** 32

const arraySchema = v.object({
  type: v.picklist(numberTypeIds),
  byteOrder: v.picklist(byteOrders),
  /** Where the first element stands in the document. */
  offset: offsetSchema,
  /** From the start of one element to the start of the next. */
  stride: v.pipe(countSchema(strideLimit), v.minValue(1)),
  count: offsetSchema,
})

export type ArrayLayout = v.InferOutput<typeof arraySchema>

export interface Plot {
  /** The least and greatest finite value of each column, or NaN where it has none. */
  lows: Float64Array
  highs: Float64Array
  /** Over the finite values that were read. Null if there are none. */
  statistics: { min: NumberValue; max: NumberValue; mean: number } | null
  /** Fewer than the count if the plot was drawn from a sample. */
  examined: number
  notFinite: number
}

/** The bytes of each element, packed. */
export const readElements = defineCall<Uint8Array>()('views.elements', {
  id: idSchema,
  array: v.object({ ...arraySchema.entries, count: countSchema(512) }),
})
export const plotArray = defineCall<Plot>()('views.plot', {
  id: idSchema,
  array: arraySchema,
  readsAll: v.boolean(),
})

export const textPageSize = 32 * 1024

const encodingSchema = v.nullable(textSchema(64))

export interface TextPage {
  /** With control and bidirectional characters escaped. */
  text: string
  encoding: string
  /** Why the encoding was taken. */
  basis: 'chosen' | 'declared' | 'detected' | 'fallback'
  isJson: boolean
}

export const readTextPage = defineCall<TextPage>()('views.text', {
  id: idSchema,
  range: rangeSchema,
  page: offsetSchema,
  chosen: encodingSchema,
  /** The encoding of the document's identity. */
  identified: encodingSchema,
  laysOutJson: v.boolean(),
})
