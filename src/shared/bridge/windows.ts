import * as v from 'valibot'
import { defineCall, defineEvent, idSchema, offsetSchema, rangeSchema, textSchema } from './contract'

/** The user's place in a document, which goes with its tab to another window. */
const placeSchema = v.object({
  cursor: offsetSchema,
  selection: v.nullable(rangeSchema),
  topOffset: offsetSchema,
  mode: v.picklist(['overwrite', 'insert']),
  column: v.picklist(['hex', 'text']),
  encoding: v.nullable(textSchema(64)),
})

export interface About {
  version: string
  electron: string
  chromium: string
  /** Set on a runtime older than the one that Bytescope is meant for. */
  runtimeWarning: string | null
}

/** Every feature of the page is now listening for its events. */
export const announceFeatures = defineCall()('windows.ready', {})
export const newWindow = defineCall()('windows.new', {})
export const closeWindow = defineCall()('windows.close', {})
export const toggleFullScreen = defineCall()('windows.fullScreen', {})
export const quit = defineCall()('windows.quit', {})
export const moveTabToNewWindow = defineCall()('windows.moveTab', { id: idSchema, place: placeSchema })
export const tabArrived = defineEvent<{ id: number; place: v.InferOutput<typeof placeSchema> }>(
  'windows.tabArrived',
)
export const showProgress = defineCall()('windows.progress', {
  progress: v.union([v.picklist(['none', 'unknown']), v.pipe(v.number(), v.minValue(0), v.maxValue(1))]),
})
export const getAbout = defineCall<About>()('windows.about', {})
export const showLog = defineCall()('windows.log', {})
