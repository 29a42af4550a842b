import type { BookmarkData } from '@shared/bridge/bookmarks'
import { csvCell } from '@shared/csv'

export function bookmarksText(file: string, list: readonly BookmarkData[], form: 'json' | 'csv'): string {
  const bookmarks = list.map(({ name, color, offset, length }) => ({ name, color, offset, length }))
  if (form === 'json') return `${JSON.stringify({ version: 1, file, bookmarks }, null, 2)}\n`
  const rows = bookmarks.map((bookmark) => `${Object.values(bookmark).map(csvCell).join(',')}\n`)
  return `name,color,offset,length\n${rows.join('')}`
}
