import { defineCall, idSchema, rangeSchema, textSchema } from './contract'

export const exportFile = defineCall()('exporting.file', {
  id: idSchema,
  range: rangeSchema,
  form: textSchema(64),
})
