import * as v from 'valibot'
import type { ByteRange } from '../range'
import type { TemplateEntry, TemplateFault } from '../templates'
import {
  defineCall,
  defineEvent,
  idSchema,
  offsetSchema,
  rangeSchema,
  textSchema,
  transferLimit,
} from './contract'

/** A tab's template, as its editor and the structure pane show it. */
export interface TemplateState {
  name: string
  text: string
  /** Grows when the text changes other than by typing. */
  revision: number
  isUnsaved: boolean
  /** It was applied because its signature matches. */
  isAutomatic: boolean
  offset: number
  faults: TemplateFault[]
}

export interface Library {
  folders: string[]
  entries: TemplateEntry[]
  /** The names of the files that unsaved templates were written for. */
  drafts: string[]
}

export interface RecordSuggestion {
  start: number
  /** The likeliest is first. There is none if the data does not repeat. */
  lengths: number[]
  /** Where the template's bytes end. */
  end: number
}

export const templateChanged = defineEvent<{ id: number; state: TemplateState | null }>('templates.changed')
export const getTemplate = defineCall<TemplateState | null>()('templates.get', { id: idSchema })

/** Applies a template whose signature matches, unless the user has chosen. Gives those that are only offered. */
export const findTemplates = defineCall<TemplateEntry[]>()('templates.find', { id: idSchema })

/** `file` asks which. A draft is named by its place in the library's list. */
const choiceSchema = v.union([
  v.picklist(['new', 'file']),
  v.strictObject({ id: textSchema() }),
  v.strictObject({ draft: offsetSchema }),
])
export type TemplateChoice = v.InferOutput<typeof choiceSchema>

/** A range of no length runs to the end, wherever edits put that. */
export const applyTemplate = defineCall()('templates.apply', {
  id: idSchema,
  choice: choiceSchema,
  range: rangeSchema,
})
export const removeTemplate = defineCall()('templates.remove', { id: idSchema })
export const typeTemplate = defineCall()('templates.type', { id: idSchema, text: textSchema(transferLimit) })
export const saveTemplate = defineCall()('templates.save', { id: idSchema, as: v.boolean() })

export const readLibrary = defineCall<Library>()('templates.library', {})
export const addLibraryFolder = defineCall()('templates.addFolder', {})
export const removeLibraryFolder = defineCall()('templates.removeFolder', { index: offsetSchema })

/** `type` is a number type of the language, `str` or `bytes`. */
export type Naming = ByteRange & { name: string; type: string }

export const nameField = defineCall()('templates.name', {
  id: idSchema,
  range: rangeSchema,
  name: textSchema(200),
  type: v.pipe(v.string(), v.regex(/^([us]1|[usf][248][lb]e|str|bytes)$/)),
})
export const suggestRecords = defineCall<RecordSuggestion>()('templates.suggest', {
  id: idSchema,
  start: v.nullable(offsetSchema),
})
export const repeatRecords = defineCall()('templates.repeat', { id: idSchema, record: rangeSchema })
