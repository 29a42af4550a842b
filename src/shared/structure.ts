import type { ByteRange } from './range'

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
}

export interface Fix {
  label: string
  change: Operation
  /** Mends every problem of this kind in one pass. Fix all prefers it. */
  changeAll?: Operation
  /** A fix that drops bytes of the file is never part of Fix all. */
  dropsBytes?: boolean
}

export type Severity = 'error' | 'warning' | 'info'

export interface Problem extends ByteRange {
  severity: Severity
  message: string
  fix?: Fix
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
  actions?: Action[]
}

export interface Inspection extends Report {
  identity: Identity
}

export interface FieldFacts extends ByteRange {
  name: string
  type?: string
  value?: string
  /** What the value means, such as "RGBA" beside colour type 6. */
  meaning?: string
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
  fields: FieldView[]
}
