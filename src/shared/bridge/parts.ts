import * as v from 'valibot'
import { defineCall, idSchema, offsetSchema, rangeSchema } from './contract'

export const splitDocument = defineCall<{ count: number; folder: string; notes: string[] }>()('parts.split', {
  id: idSchema,
  range: rangeSchema,
  cut: v.union([v.strictObject({ size: offsetSchema }), v.strictObject({ count: offsetSchema })]),
})
export const joinFiles = defineCall<{ first: string; last: string; count: number; notes: string[] }>()(
  'parts.join',
  {},
)
