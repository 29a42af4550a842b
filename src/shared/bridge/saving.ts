import * as v from 'valibot'
import { defineCall, idSchema } from './contract'

/** False if the user backed out. */
export const saveDocument = defineCall<boolean>()('saving.save', { id: idSchema, saveAs: v.boolean() })
export const closeTab = defineCall()('saving.close', { id: idSchema })
