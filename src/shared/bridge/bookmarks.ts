import * as v from 'valibot'
import { defineCall, defineEvent, idSchema, offsetSchema, textSchema } from './contract'

/** In the order of the `--hue-N` tokens. */
export const bookmarkColors = ['blue', 'green', 'purple', 'amber', 'teal', 'pink'] as const
export const bookmarkLimit = 1000
export const bookmarkNameLimit = 200

const lookEntries = { name: textSchema(bookmarkNameLimit), color: v.picklist(bookmarkColors) }

/** A bookmark as it is stored and exported. It has no length once its bytes are deleted. */
export const bookmarkSchema = v.object({ ...lookEntries, offset: offsetSchema, length: offsetSchema })

export type BookmarkData = v.InferOutput<typeof bookmarkSchema>
export type BookmarkColor = BookmarkData['color']

export interface Bookmark extends BookmarkData {
  /** Names it for as long as its tab is open. */
  key: number
}

/** By ascending offset, as is the list of `bookmarksChanged`. */
export const listBookmarks = defineCall<Bookmark[]>()('bookmarks.list', { id: idSchema })
export const bookmarksChanged = defineEvent<{ id: number; bookmarks: Bookmark[] }>('bookmarks.changed')

export const addBookmark = defineCall()('bookmarks.add', { id: idSchema, bookmark: bookmarkSchema })
export const relabelBookmark = defineCall()('bookmarks.relabel', {
  id: idSchema,
  key: idSchema,
  ...lookEntries,
})
export const removeBookmark = defineCall()('bookmarks.remove', { id: idSchema, key: idSchema })
/** Puts back a removed bookmark, where the edits since then have taken its bytes. */
export const restoreBookmark = defineCall()('bookmarks.restore', { id: idSchema, key: idSchema })
/** Gives the name of the file that it wrote. */
export const exportBookmarks = defineCall<string>()('bookmarks.export', {
  id: idSchema,
  form: v.picklist(['json', 'csv']),
})
