import * as v from 'valibot'
import type { Reading } from '../forms'
import { defineCall, textSchema } from './contract'
import { placementSchema, type Placed } from './editing'
import { exportEntries } from './exporting'

/** Keeps the bytes for Paste, and gives other programs their text. False if that text is past the limit. */
export const copyBytes = defineCall<boolean>()('clipboard.copy', { ...exportEntries, cut: v.boolean() })

/** The length of the text, or null if it is past the limit and the clipboard was left as it was. */
export const copyText = defineCall<number | null>()('clipboard.copyText', exportEntries)

export type Pasted =
  /** `reading` is null for bytes that were copied in the app. */
  | { kind: 'placed'; placed: Placed; reading: Reading | null; notes: string[] }
  /** `form` is set if the text was taken for that form, against detection. */
  | { kind: 'unreadable'; message: string; form?: string }
  | { kind: 'no-text' }

/** The text is decoded, with a question if its form is in doubt, or else pasted as it is in `encoding`. */
export const pasteBytes = defineCall<Pasted>()('clipboard.paste', {
  into: placementSchema,
  decode: v.boolean(),
  encoding: textSchema(64),
})

/** Has the page do what it does by itself for the key. */
export const editInPage = defineCall()('clipboard.inPage', { action: v.picklist(['cut', 'copy', 'paste']) })
