import type { Problem } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import type { MaybePromise } from '../../structure/format'

/** One thing that was done to a file on its way. It crosses the bridge as the argument of a fix. */
export type Mangling =
  | { kind: 'form'; form: string; label: string }
  | { kind: 'transcoded'; encoding: 'utf-8' | 'utf-16le' | 'utf-16be'; label: string }
  | { kind: 'crlf'; label: string }
  | { kind: 'crlf-png'; label: string }
  | { kind: 'wrapped'; before: number; after: number; label: string }
  | { kind: 'chunked'; before: number; label: string }

/** Streams the bytes as they were before. It throws a UserError on reaching what the mangling cannot explain. */
export type Undo<Kind extends Mangling['kind']> = (
  source: Content,
  sink: Sink,
  control: Control,
  mangling: Extract<Mangling, { kind: Kind }>,
) => MaybePromise<void>

export interface Diagnosis {
  /** A few words to follow the file's present name. */
  headline: string
  problem: Problem
}
