import * as v from 'valibot'
import { exportOptionsSchema, type FormInfo, type Preview } from '../forms'
import { defineCall, idSchema, rangeSchema, textSchema } from './contract'

export const exportEntries = {
  id: idSchema,
  range: rangeSchema,
  form: textSchema(64),
  options: exportOptionsSchema,
}
export type ExportArguments = v.InferOutput<v.ObjectSchema<typeof exportEntries, undefined>>

export const listForms = defineCall<FormInfo[]>()('exporting.forms', { id: idSchema, range: rangeSchema })
export const previewExport = defineCall<Preview>()('exporting.preview', exportEntries)
export const exportFile = defineCall<{ name: string; notes: string[] }>()('exporting.file', exportEntries)
