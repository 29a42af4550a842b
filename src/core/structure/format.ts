import type { Json, Report } from '@shared/structure'
import type { Content } from '../bytes/content'
import type { Patch } from '../bytes/patches'
import type { Sink } from '../bytes/sink'
import type { Control } from '../jobs/job'
import type * as Ways from './decode'
import type { Body } from './decoder'
import type { FieldList } from './field-list'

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
 * A format is the default export of `formats/<id>.ts` or `formats/<id>/format.ts`. All of it runs inside jobs, so
 * reads may block. Damage never makes it throw: it gives all that can be read, plus problems.
 */
export interface Format extends Operations {
  /** How the format is named when the user forces its parser. */
  label: string
  /** Extensions that promise this format, so that `repair` fails if nothing of it is recognised. */
  extensions?: string[]
  /**
   * The data that `check` does not decode, as in "its pixels", for `repair` to own up to. Null if there is none.
   * If it is left out, `repair` vouches for the structure alone.
   */
  unverified?: string | null
  /** Whether checksums cover the file of this report, so that a check without errors proves a restoration. */
  hasChecksums?(report: Report): boolean
  detect(probe: Probe): Detection | null
  /** The top of the tree. It is cached for each version, and `control` is that of whichever job is using it. */
  fields(source: Content, control: Control): MaybePromise<FieldList>
  /** Loads a `fields` that need not wait, which lets the format open in place within another. */
  loadFields?(): Promise<(source: Content, control: Control) => FieldList>
  /** The full check. It runs beside `fields`, so the tree need not wait for it. */
  check(source: Content, control: Control): MaybePromise<Report>
  /** The true length of the file that `source` starts with, or null if no sound one starts there. */
  extent?(source: Content, control: Control): MaybePromise<number | null>
}

/** The `hasChecksums` of a format whose check has a note or a warning for whatever no checksum covered. */
export const unlessNoted = ({ problems }: Report): boolean => problems.length === 0

export type MaybePromise<Value> = Value | Promise<Value>

/**
 * The `fields`, `check` and `extent` of a format that is described against the decoder. Both load when first used.
 * A description that calls `inside` says `holdsFiles`, so that the other parsers are at hand for its tree.
 */
export function described(
  load: () => MaybePromise<Body>,
  { holdsFiles = false } = {},
): Required<Pick<Format, 'fields' | 'loadFields' | 'check' | 'extent'>> {
  // Even a loaded module is slow to import, and carving asks for an extent at every chance signature.
  let ways: typeof Ways | undefined
  let decode: Body | undefined
  const loaded = async (): Promise<[typeof Ways, Body]> => [
    (ways ??= await import('./decode')),
    (decode ??= await load()),
  ]
  const loadFields: Format['loadFields'] = () =>
    loaded().then(([ways, decode]) => ways.decodeTree.bind(null, decode))
  return {
    loadFields,
    async fields(source, control) {
      if (holdsFiles) await (await import('./inside')).loadParsers()
      return (await loadFields())(source, control)
    },
    check: (source, control) => loaded().then(([ways, decode]) => ways.decodeReport(decode, source, control)),
    extent: (source, control) =>
      loaded().then(([ways, decode]) => ways.decodeExtent(decode, source, control)),
  }
}
