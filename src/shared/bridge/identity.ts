import * as v from 'valibot'
import type { ParserChoice } from '../identity'
import { defineCall, idSchema, textSchema } from './contract'

export const listParsers = defineCall<ParserChoice[]>()('identity.parsers', {})

/** Null goes back to the parser that the content suggests. */
export const forceParser = defineCall()('identity.force', {
  id: idSchema,
  parser: v.nullable(textSchema(64)),
})
