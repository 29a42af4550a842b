import * as v from 'valibot'
import type { ChangePreview, FieldPage, FieldView, Identity, Inspection, ParserChoice } from '../structure'
import {
  boundedRangeSchema,
  countSchema,
  defineCall,
  idSchema,
  jsonSchema,
  offsetSchema,
  rangeSchema,
  textSchema,
  transferLimit,
} from './contract'

export const parsed = { id: idSchema, parser: textSchema(64) }
export const pathSchema = v.pipe(v.array(offsetSchema), v.maxLength(128))
const operationSchema = v.object({
  owner: textSchema(64),
  name: textSchema(64),
  args: v.optional(jsonSchema),
  range: v.optional(rangeSchema),
})

/** Calls that hold offsets or paths say which version they mean, and are refused once it has passed. */
const version = offsetSchema

export const identifyDocument = defineCall<Identity>()('structure.identify', { id: idSchema })
export const inspectDocument = defineCall<Inspection>()('structure.inspect', { id: idSchema })
export const listFields = defineCall<FieldPage>()('structure.page', {
  ...parsed,
  path: pathSchema,
  start: offsetSchema,
  count: countSchema(1000),
})
export const findFieldsAt = defineCall<FieldView[]>()('structure.at', { ...parsed, offset: offsetSchema })
export const findFieldSpans = defineCall<FieldView[]>()('structure.spans', {
  ...parsed,
  range: boundedRangeSchema(64 * 1024),
})
export const editField = defineCall()('structure.edit', {
  ...parsed,
  version,
  path: pathSchema,
  text: textSchema(transferLimit),
})
export const applyChange = defineCall()('structure.change', {
  id: idSchema,
  version,
  change: operationSchema,
  label: textSchema(),
})
export const previewChange = defineCall<ChangePreview>()('structure.preview', {
  id: idSchema,
  version,
  change: operationSchema,
})
export const openStreamTab = defineCall()('structure.open', {
  id: idSchema,
  version,
  stream: operationSchema,
  tabName: textSchema(),
})
export const fixAll = defineCall<{ fixed: number; remaining: number; losses: string[] }>()(
  'structure.fixAll',
  { id: idSchema },
)

export const listParsers = defineCall<ParserChoice[]>()('identity.parsers', {})

/** Null goes back to the parser that the content suggests. */
export const forceParser = defineCall()('identity.force', {
  id: idSchema,
  parser: v.nullable(textSchema(64)),
})
