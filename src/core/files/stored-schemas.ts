import * as v from 'valibot'
import { offsetSchema } from '@shared/bridge/contract'

export const countSchema = offsetSchema
export const stampSchema = v.object({ inode: v.string(), size: countSchema, modified: v.number() })
