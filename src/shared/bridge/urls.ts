import * as v from 'valibot'
import { defineCall, idSchema, offsetSchema, rangeSchema, textSchema } from './contract'

const url = textSchema(8192)

export const openUrl = defineCall()('urls.open', { url })
export const sendToUrl = defineCall<{ status: string; excerpt: string; requests: number }>()('urls.send', {
  id: idSchema,
  range: rangeSchema,
  url,
  method: v.picklist(['POST', 'PUT']),
  partSize: v.optional(offsetSchema),
})
