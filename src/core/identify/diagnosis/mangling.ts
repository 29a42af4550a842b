import type { Problem } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import type { MaybePromise } from '../../structure/format'

/** One thing that was done to a file on its way. It crosses the bridge as the argument of a fix. */
export type Mangling = { label: string } & (
  | { kind: 'form'; form: string }
  | { kind: 'html' }
  | { kind: 'transcoded'; encoding: 'utf-8' | 'utf-16le' | 'utf-16be' }
  /** Each LF gained `added` CRs. `returns` are the LFs that had one of their own, by offset once those are gone. */
  | { kind: 'line-ends'; added: number; returns: number[] }
  /** Each word of `width` bytes had its parts of `unit` bytes reversed. `withRest` includes a last, short word. */
  | { kind: 'swapped'; width: number; unit: number; withRest: boolean }
  | { kind: 'wrapped'; before: number; after: number }
  | { kind: 'chunked'; before: number }
  | { kind: 'gzipped' }
)

export type ManglingOf<Kind extends Mangling['kind']> = Extract<Mangling, { kind: Kind }>

/** Sentences on what undoing met. */
export interface Remarks {
  /** A choice that it had to make, which may have been the wrong one. */
  doubt?: string
  detail?: string
}

/** Streams the bytes as they were before. It throws a UserError on reaching what the mangling cannot explain. */
export type Undo<Kind extends Mangling['kind']> = (
  source: Content,
  sink: Sink,
  control: Control,
  mangling: ManglingOf<Kind>,
) => MaybePromise<Remarks | void>

export interface Diagnosis {
  /** A few words to follow the file's present name. */
  headline: string
  problem: Problem
  /** Set if only a part of the file is harmed, so that the parser's problems still tell which. */
  isLocal?: boolean
}

export const undoing = (chain: Mangling[]): NonNullable<Problem['fix']>['change'] => ({
  owner: 'diagnosis',
  name: 'undo',
  args: chain,
})
