import type { ByteRange } from '../range'
import type { ByteOrder, NumberTypeId } from '../values/numbers'

/** No pattern and no match of a regular expression is longer than this many bytes. */
export const longestMatch = 4096

export type SearchQuery =
  | { kind: 'hex'; text: string }
  | { kind: 'text'; text: string; encoding: string; ignoreCase: boolean }
  | { kind: 'number'; text: string; type: NumberTypeId; byteOrder: ByteOrder }
  | { kind: 'regex'; text: string; ignoreCase: boolean }

export const paddings = ['zeros', 'spaces'] as const
export type Padding = (typeof paddings)[number]

export interface Replacement {
  text: string
  /** The text is hex, whatever the query is. Otherwise it is written the way the query is. */
  isHex: boolean
  /** What fills it up to the length of a longer match. */
  pad?: Padding
}

export const stringEncodings = ['ascii', 'utf-8', 'utf-16le', 'utf-16be'] as const
export type StringEncoding = (typeof stringEncodings)[number]

export const largestMinLength = 1000

export interface StringsQuery {
  kind: 'strings'
  /** In characters. */
  minLength: number
  encodings: StringEncoding[]
  /** Only strings that contain this, in any case. */
  filter: string
}

export type Query = SearchQuery | StringsQuery

export type Direction = 'forwards' | 'backwards'

/** A match or a string. */
export interface Hit extends ByteRange {
  encoding?: StringEncoding
}

/** A hit as a list shows it. Both texts are cut short, and safe to show. */
export interface HitRow extends Hit {
  hex: string
  text: string
  /** The text on either side of a match. */
  context?: { before: string; after: string }
}
