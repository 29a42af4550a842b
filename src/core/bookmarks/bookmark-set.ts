import { bookmarkLimit, type Bookmark, type BookmarkData } from '@shared/bridge/bookmarks'
import { csvCell } from '@shared/csv'
import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd, sliceRange, type ByteRange, type Change } from '@shared/range'
import type { Content } from '../bytes/content'
import type { Document, DocumentEvent } from '../bytes/document'
import { changesBetween, layoutAfter, rootLayout, type Layout } from './layouts'
import { moveRange, shiftRange } from './move-range'

interface Entry extends Pick<Bookmark, 'key' | 'name' | 'color'> {
  /** Where it was made. Its place in any other layout follows from this, which is why undo loses nothing. */
  anchor: { layout: Layout; range: ByteRange }
  /** Where it is in the present layout. */
  range: ByteRange
  /** A removed one still follows the edits, so that it can be put back. */
  removed: boolean
}

/** The bookmarks of one document. They follow its edits, undo and redo. */
export class BookmarkSet {
  private readonly entries: Entry[] = []
  private readonly layouts = new WeakMap<Content, Layout>()
  private layout = rootLayout()
  private savedLayout = this.layout

  /** `onChange` hears of every change. `needsStoring` is set for those that may have changed `asSaved()`. */
  constructor(
    private readonly edited: Document,
    private readonly onChange: (needsStoring: boolean) => void,
  ) {
    this.layouts.set(edited.content, this.layout)
    edited.onChange((event) => this.follow(event))
  }

  /** By ascending offset. One that lies past the end, as after another program cut the file, is shown at the end. */
  list(): Bookmark[] {
    const { size } = this.edited.content
    return this.live()
      .map(({ key, name, color, range }) => ({
        key,
        name,
        color,
        ...sliceRange(size, range.offset, rangeEnd(range)),
      }))
      .sort((a, b) => a.offset - b.offset || a.key - b.key)
  }

  /** The bookmarks at their places in the saved file, whatever unsaved edits there are. */
  asSaved(): BookmarkData[] {
    const place = this.placer(this.savedLayout)
    return this.live().map(({ name, color, anchor }) => ({ name, color, ...place(anchor) }))
  }

  /** Takes bookmarks that `asSaved` gave. */
  load(stored: readonly BookmarkData[]): void {
    const changes = changesBetween(this.savedLayout, this.layout)
    for (const bookmark of stored) this.push(bookmark, this.savedLayout, changes)
    if (stored.length > 0) this.onChange(false)
  }

  add(bookmark: BookmarkData): void {
    this.expectRoom()
    if (rangeEnd(bookmark) > this.edited.content.size) throw new UserError('That range goes past the end.')
    this.push(bookmark, this.layout, [])
    this.onChange(true)
  }

  update(key: number, change: Partial<Pick<Entry, 'name' | 'color' | 'removed'>>): void {
    const entry = this.entries[key]
    if (!entry) throw new UserError('There is no such bookmark.')
    if (change.removed === false) this.expectRoom()
    Object.assign(entry, change)
    this.onChange(true)
  }

  private live(): Entry[] {
    return this.entries.filter(({ removed }) => !removed)
  }

  private expectRoom(): void {
    if (this.live().length >= bookmarkLimit)
      throw new UserError(
        `A file can have at most ${formatCount(bookmarkLimit)} bookmarks. Remove one first.`,
      )
  }

  private push({ name, color, offset, length }: BookmarkData, layout: Layout, changesSince: Change[]): void {
    const anchor = { layout, range: { offset, length } }
    const range = moveRange(anchor.range, changesSince)
    this.entries.push({ key: this.entries.length, name, color, anchor, range, removed: false })
  }

  /** Finds anchors in a layout, and walks the way there once for all that were made in the same one. */
  private placer(target: Layout): (anchor: Entry['anchor']) => ByteRange {
    let way = { from: target, changes: [] as Change[] }
    return ({ layout, range }) => {
      if (way.from !== layout) way = { from: layout, changes: changesBetween(layout, target) }
      return moveRange(range, way.changes)
    }
  }

  private follow({ cause, changes }: DocumentEvent): void {
    if (cause === 'saved') return this.followSave()
    const before = this.layout
    const { content } = this.edited
    // The file was loaded again, and its unsaved edits are gone.
    const known =
      cause === 'reset' ? this.savedLayout : cause === 'edit' ? undefined : this.layouts.get(content)
    this.layout = known ?? layoutAfter(before, changes)
    this.layouts.set(content, this.layout)
    if (this.entries.length === 0 || (this.layout === before && cause !== 'reset')) return
    const place = this.placer(this.layout)
    for (const entry of this.entries) {
      if (!known) entry.range = moveRange(entry.range, changes)
      // The way from the anchor can be long, and only a bookmark that the changes touch needs it.
      else entry.range = (cause === 'reset' ? null : shiftRange(entry.range, changes)) ?? place(entry.anchor)
    }
    this.onChange(false)
  }

  private followSave(): void {
    const { savedContent, baseline } = this.edited
    if (!savedContent) return
    // The user may have typed on during the save, so what was written need not be the present content.
    this.savedLayout = this.layouts.get(baseline[0]) ?? this.layout
    this.layouts.set(savedContent, this.savedLayout)
    this.onChange(true)
  }
}

export function bookmarksText(file: string, list: readonly BookmarkData[], form: 'json' | 'csv'): string {
  const bookmarks = list.map(({ name, color, offset, length }) => ({ name, color, offset, length }))
  if (form === 'json') return `${JSON.stringify({ version: 1, file, bookmarks }, null, 2)}\n`
  const rows = bookmarks.map((bookmark) => `${Object.values(bookmark).map(csvCell).join(',')}\n`)
  return `name,color,offset,length\n${rows.join('')}`
}
