import * as v from 'valibot'
import {
  largestMinLength,
  paddings,
  stringEncodings,
  type Hit,
  type HitRow,
  type Padding,
} from '../analysis/queries'
import type { ByteRange } from '../range'
import { byteOrders, numberTypeIds } from '../values/numbers'
import {
  boundedRangeSchema,
  countSchema,
  defineCall,
  idSchema,
  offsetSchema,
  rangeSchema,
  textSchema,
  transferLimit,
} from './contract'

const text = textSchema(transferLimit)
const searchQuerySchema = v.variant('kind', [
  v.object({ kind: v.literal('hex'), text }),
  v.object({ kind: v.literal('text'), text, encoding: textSchema(64), ignoreCase: v.boolean() }),
  v.object({
    kind: v.literal('number'),
    text,
    type: v.picklist(numberTypeIds),
    byteOrder: v.picklist(byteOrders),
  }),
  v.object({ kind: v.literal('regex'), text, ignoreCase: v.boolean() }),
])
const stringsQuerySchema = v.object({
  kind: v.literal('strings'),
  minLength: countSchema(largestMinLength),
  encodings: v.pipe(v.array(v.picklist(stringEncodings)), v.maxLength(stringEncodings.length)),
  filter: text,
})

/** Each document keeps its latest list of each name. */
const listNames = ['matches', 'strings'] as const
export type ListName = (typeof listNames)[number]
const list = { id: idSchema, list: v.picklist(listNames) }

/** `scope` is the part of the document to search. All offsets count from the document's start. */
const search = { id: idSchema, query: searchQuerySchema, scope: rangeSchema }

export interface ListState {
  count: number
  /** Where the hits are, thinned out for the map. */
  landmarks: number[]
}

export const buildList = defineCall<ListState, ListState>()('search.list', {
  ...list,
  query: v.union([searchQuerySchema, stringsQuerySchema]),
  scope: rangeSchema,
})

export const readList = defineCall<HitRow[]>()('search.rows', {
  ...list,
  start: offsetSchema,
  count: countSchema(1024),
})

export const rankInList = defineCall<number>()('search.rank', { ...list, offset: offsetSchema })

export const findMatch = defineCall<(Hit & { wrapped: boolean }) | null>()('search.nearest', {
  ...search,
  from: offsetSchema,
  direction: v.picklist(['forwards', 'backwards']),
})

export const findCovered = defineCall<ByteRange[]>()('search.covered', {
  ...search,
  shown: boundedRangeSchema(64 * 1024),
})

export interface Replaced {
  count: number
  growth: number
  /** What was padded with, if anything was. */
  pad?: Padding
}

/** Replaces all matches, or `only` one, as one undo step. With `overwrite`, a change of length asks first. */
export const replaceMatches = defineCall<Replaced>()('search.replace', {
  ...search,
  replacement: v.object({ text, isHex: v.boolean(), pad: v.optional(v.picklist(paddings)) }),
  only: v.optional(rangeSchema),
  overwrite: v.boolean(),
})
