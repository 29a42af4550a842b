import * as v from 'valibot'
import type { ByteRange } from '../range'
import { idSchema, rangeSchema } from './contract'

/** Where new bytes go: in place of `range`, or with `overwrite` over as many bytes from its start. */
export const placementSchema = v.object({ id: idSchema, range: rangeSchema, overwrite: v.boolean() })
export type Placement = v.InferOutput<typeof placementSchema>

export interface Placed {
  /** The new bytes. */
  range: ByteRange
  /** How many bytes they replaced. */
  replaced: number
}
