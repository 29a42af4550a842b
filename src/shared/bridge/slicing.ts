import * as v from 'valibot'
import { defineCall, idSchema, offsetSchema, rangeSchema } from './contract'
import type { Placed } from './editing'

/** Whether the document that changes is in overwrite mode, where a change of length asks. */
const overwrite = v.boolean()

export const applySlice = defineCall()('slicing.apply', { id: idSchema, overwrite })
export const cropDocument = defineCall()('slicing.crop', { id: idSchema, range: rangeSchema })
export const insertFile = defineCall<Placed>()('slicing.insertFile', {
  id: idSchema,
  offset: offsetSchema,
  overwrite,
})
