import type { ByteRange } from './range'
import type { TemplateParser } from './templates'

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

/** What a file is. `encoding` is set for text only, as a name that iconv-lite knows. */
export interface Identity {
  name: string
  mime: string
  extension: string | null
  encoding: string | null
  /** Why we think so, in a few plain words each. */
  evidence: string[]
  /** The id of the format that can parse it, if we have one. */
  parser: string | null
}

/** Names an entry of a format's `changes` or `streams`, so that it can cross threads and the bridge. */
export interface Operation {
  owner: string
  name: string
  args?: Json
  /** The part of the file that it works on, as if that were all of it. */
  range?: ByteRange
}

/** A format's id, to parse the whole file with; the id and the part of the file that it applies to; or a template. */
export type Parser = string | { id: string; range: ByteRange } | TemplateParser

export const isTemplate = (parser: Parser): parser is TemplateParser =>
  typeof parser === 'object' && 'hash' in parser

/** Short, and the same for parsers that give the same tree. */
export const parserKey = (parser: Parser): string =>
  JSON.stringify(isTemplate(parser) ? [parser.hash, parser.range] : parser)

export const parserId = (parser: Parser): string => (typeof parser === 'string' ? parser : parser.id)

/**
 * - proved: something independent confirms it, such as a checksum, a full decode or a redundant field.
 * - salvage: the result is sound, but something is lost.
 * - guess: the evidence does not decide. It is offered singly, and is never part of Fix All or `repair`.
 */
export type FixKind = 'proved' | 'salvage' | 'guess'

/** How far a fix can be trusted. */
export interface Grounds {
  kind: FixKind
  /** A sentence: what confirms the fix, what is lost, or why it is only a guess. */
  note: string
}

export interface Fix extends Grounds {
  label: string
  change: Operation
  /** Mends every problem of this kind in one pass. Fix all prefers it. */
  changeAll?: Operation
  /** A fix that drops bytes of the file is never part of Fix all. */
  dropsBytes?: boolean
}

/** The start of some bytes, and how many there are. */
export interface Excerpt {
  bytes: Uint8Array
  length: number
}

/** The first few places that a change would touch. */
export interface ChangePreview {
  places: number
  removed: number
  inserted: number
  first: { offset: number; before: Excerpt; after: Excerpt }[]
}

/** Whether Fix All and `repair` may apply it. */
export const isAutomatic = (fix?: Fix): boolean => !!fix && fix.kind !== 'guess' && !fix.dropsBytes

export type Severity = 'error' | 'warning' | 'info'

export interface Problem extends ByteRange {
  severity: Severity
  message: string
  fix?: Fix
  /** How many more of its kind there are, which are not listed. */
  more?: number
  /** No error, since we can read past it, but other programs do not. `repair` then ends with status 1. */
  stopsReaders?: boolean
}

/** Something the user can do with a field or a whole file. */
export type Action =
  | { kind: 'change'; label: string; change: Operation }
  | { kind: 'open'; label: string; stream: Operation; tabName: string }

export interface Report {
  /** A few words to follow the format's name, such as "512 × 512, 8-bit RGBA". */
  headline: string
  summary: { [key: string]: Json }
  problems: Problem[]
  /** No faults of the file, but `repair` tells them, since they bear on whether other programs open it. */
  caveats?: Problem[]
  actions?: Action[]
}

export interface Inspection extends Report {
  identity: Identity
}

/** Some bits of a field's bytes, when those are read as one integer. `shift` counts from its lowest bit. */
export interface BitRange {
  shift: number
  count: number
}

/** Its range is always one of the file. Siblings may overlap, and a child may lie outside its parent. */
export interface FieldFacts extends ByteRange {
  name: string
  type?: string
  /** For display. */
  value?: string
  /** For tables and queries. An integer of more than 48 bits is a bigint. */
  raw?: number | bigint | string | boolean
  bits?: BitRange
  /** Its children are records of one kind. */
  isArray?: boolean
  /** Where it lies in inflated or otherwise derived data. The field's own range is then what that is made from. */
  space?: ByteRange & { name: string }
  /** What the value means, such as "RGBA" beside colour type 6. */
  meaning?: string
  /** What a template says about the field. */
  doc?: string
  /** A CSS colour to show beside the value. */
  swatch?: string
  actions?: Action[]
}

/** The indexes that lead from the top of the tree to a field. */
export type FieldPath = number[]

/** A field as it crosses threads and the bridge. */
export interface FieldView extends FieldFacts {
  path: FieldPath
  hasChildren: boolean
  /** The text to start from, if the value can be edited. */
  editText?: string
}

export interface FieldPage {
  total: number
  /** `total` is what has been found so far. Ask for a page of no fields to count on. */
  growing?: boolean
  fields: FieldView[]
}

/** An identity as the engine gives it. `mismatch` is set when the file's extension names another format. */
export interface Identification extends Identity {
  mismatch?: string
}

export interface ParserChoice {
  id: string
  label: string
}
