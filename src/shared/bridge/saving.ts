import * as v from 'valibot'
import { defineCall, idSchema, offsetSchema, rangeSchema } from './contract'

export const placeSchema = v.object({
  cursor: offsetSchema,
  selection: v.nullable(rangeSchema),
  topOffset: offsetSchema,
})
export type Place = v.InferOutput<typeof placeSchema>

/** Its progress comes with the tab, since a save may also start from a closing window, and outlives the page. */
export const saveDocument = defineCall()('saving.save', { id: idSchema, saveAs: v.boolean() })
export const cancelSave = defineCall()('saving.cancel', { id: idSchema })
export const closeTab = defineCall()('saving.close', { id: idSchema })
export const reloadDocument = defineCall()('saving.reload', { id: idSchema })
export const reapplyEdits = defineCall()('saving.reapply', { id: idSchema })
export const setReadOnly = defineCall()('saving.readOnly', { id: idSchema, readOnly: v.boolean() })
export const setFollowing = defineCall()('saving.follow', { id: idSchema, following: v.boolean() })
export const rememberPlace = defineCall()('saving.rememberPlace', { id: idSchema, place: placeSchema })
export const recallPlace = defineCall<Place | null>()('saving.recallPlace', { id: idSchema })
