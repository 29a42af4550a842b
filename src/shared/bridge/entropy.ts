import * as v from 'valibot'
import type { Profile } from '../analysis/profile'
import type { ByteRange } from '../range'
import { countSchema, defineCall, idSchema, offsetSchema, rangeSchema } from './contract'

/** A range longer than `readLimit` is sampled. Null reads everything. */
export const profileRange = defineCall<Profile>()('entropy.profile', {
  id: idSchema,
  range: rangeSchema,
  binCount: v.pipe(countSchema(4096), v.minValue(1)),
  readLimit: v.nullable(offsetSchema),
})

/** Where the unsaved edits are, with near neighbours merged so that there are at most about a thousand. */
export const outlineEdits = defineCall<ByteRange[]>()('entropy.edits', { id: idSchema })
