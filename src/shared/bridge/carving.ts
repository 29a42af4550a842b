import * as v from 'valibot'
import { embeddedLimit, type Embedded } from '../carving'
import { defineCall, idSchema, offsetSchema, rangeSchema, textSchema } from './contract'

export const scanDocument = defineCall<{ complete: boolean }, Embedded[]>()('carving.scan', { id: idSchema })

/** Asks for a folder and writes the files there. It is refused once `version` has passed. */
export const extractFiles = defineCall<{ folder: string }>()('carving.extract', {
  id: idSchema,
  version: offsetSchema,
  files: v.pipe(
    v.array(v.object({ ...rangeSchema.entries, extension: textSchema(16) })),
    v.maxLength(embeddedLimit),
  ),
})
