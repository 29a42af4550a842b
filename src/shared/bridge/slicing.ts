import { defineCall, idSchema, offsetSchema, rangeSchema } from './contract'
import type { Placed } from './editing'

export const applySlice = defineCall()('slicing.apply', { id: idSchema })
export const cropDocument = defineCall()('slicing.crop', { id: idSchema, range: rangeSchema })
export const insertFile = defineCall<Placed>()('slicing.insertFile', { id: idSchema, offset: offsetSchema })
