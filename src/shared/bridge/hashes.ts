import * as v from 'valibot'
import { hashIds, type Digests } from '../analysis/hashes'
import { defineCall, idSchema, rangeSchema } from './contract'

export const hashRange = defineCall<Digests>()('hashes.compute', {
  id: idSchema,
  range: rangeSchema,
  algorithms: v.pipe(v.array(v.picklist(hashIds)), v.maxLength(hashIds.length)),
})
