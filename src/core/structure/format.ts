import type { FieldFacts, Json, Report } from '@shared/structure'
import type { Content } from '../bytes/content'
import type { Patch } from '../bytes/patches'
import type { Sink } from '../bytes/sink'
import type { Control } from '../jobs/job'

/** All that detection may look at: a bounded head and tail, which overlap in a small file. */
export interface Probe {
  head: Buffer
  tail: Buffer
  size: number
}

export interface Detection {
  name: string
  mime: string
  extension: string
  /** For text only, as a name that iconv-lite knows. */
  encoding?: string
  evidence: string
  /** `likely` is a guess from shape, which gives way to another format's signature. */
  confidence: 'certain' | 'likely'
}

export interface Field extends FieldFacts {
  /** Called only when the children are wanted. They ascend by offset and lie within this field. */
  children?: () => FieldList
  /** `apply` gives ascending patches, checksums included, or throws a UserError that says what is allowed. */
  edit?: { text: string; apply(text: string, control: Control): Iterable<Patch> }
}

/** Fields made on demand, so that ten million cost nothing until seen. */
export interface FieldList {
  readonly count: number
  /** `start` and `end` lie within `count`. */
  slice(start: number, end: number): Field[]
  /** The index of the last field that starts at or before `offset`, or -1. */
  indexAt(offset: number): number
}

/** What the Operations of an owner stand for. `args` come back over the bridge, so check them. */
export interface Operations {
  id: string
  /** Fixes and other edits, each one undo step, as ascending patches. */
  changes?: Record<
    string,
    (source: Content, args: Json | undefined, control: Control) => MaybePromise<Iterable<Patch>>
  >
  /** Data that opens as a tab, such as an inflated stream. */
  streams?: Record<
    string,
    (source: Content, args: Json | undefined, sink: Sink, control: Control) => MaybePromise<void>
  >
}

/**
 * A format is the default export of `formats/<id>/format.ts`. All of it runs inside jobs, so reads may block.
 * Damage never makes it throw: it gives all that can be read, plus problems.
 */
export interface Format extends Operations {
  /** How the format is named when the user forces its parser. */
  label: string
  detect(probe: Probe): Detection | null
  /** The top of the tree. It is cached for each version, and outlives `control`: closures must not keep that. */
  fields(source: Content, control: Control): MaybePromise<FieldList>
  /** The full check. It runs beside `fields`, so the tree need not wait for it. */
  check(source: Content, control: Control): MaybePromise<Report>
  /** The true length of the file that `source` starts with, or null if no sound one starts there. */
  extent?(source: Content, control: Control): MaybePromise<number | null>
}

export type MaybePromise<Value> = Value | Promise<Value>
