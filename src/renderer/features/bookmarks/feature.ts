import { defineAsyncComponent } from 'vue'
import type { Bookmark } from '@shared/bridge/bookmarks'
import { printable } from '@shared/display'
import { rangesOverlap, stepIndex, type Direction } from '@shared/range'
import { hasBytes } from '../../app/commands'
import type { Command, Feature, Mark } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { bookmarksOf, cssColor } from './bookmarks'

const BookmarkDialog = defineAsyncComponent(() => import('./BookmarkDialog.vue'))

const marksOf = (bookmarks: Bookmark[]): Mark[] =>
  bookmarks
    .filter(({ length }) => length > 0)
    .map(({ offset, length, name, color }) => ({
      kind: 'bookmark',
      offset,
      length,
      label: printable(name),
      color: cssColor(color),
    }))

export default (): Feature => {
  const workspace = useWorkspace()
  const hasBookmarks = (): boolean =>
    workspace.view !== null && bookmarksOf(workspace.view.document).list.length > 0

  /** Opens the bookmark that starts here, or a new one for the selection or the byte at the cursor. */
  function bookmarkHere(): void {
    const { tab, view } = workspace.active()
    const range = view.selection ?? { offset: Math.min(view.cursor, tab.size - 1), length: 1 }
    const existing = bookmarksOf(view.document).list.find(
      ({ offset, length }) => offset === range.offset && (!view.selection || length === range.length),
    )
    useLayout().openDialog(BookmarkDialog, { range: existing ?? range, existing })
  }

  function step(direction: Direction): void {
    const { view } = workspace.active()
    const { list } = bookmarksOf(view.document)
    view.select(list[stepIndex(list, view.start, direction)])
  }

  const stepCommand = (direction: Direction, label: string, shortcut: string, order: number): Command => ({
    id: `bookmarks.${direction}`,
    label,
    shortcut,
    menu: { name: 'Go', order },
    enabled: hasBookmarks,
    run: () => step(direction),
  })

  const exportCommand = (form: 'json' | 'csv', order: number): Command => ({
    id: `bookmarks.export.${form}`,
    label: `Export Bookmarks as ${form.toUpperCase()}…`,
    menu: { name: 'Go', order },
    enabled: hasBookmarks,
    run: () => bookmarksOf(workspace.active().view.document).exportAs(form),
  })

  return {
    commands: [
      {
        id: 'bookmarks.add',
        label: 'Bookmark…',
        shortcut: 'CmdOrCtrl+D',
        menu: { name: 'Go', order: 400 },
        gridMenuOrder: 390,
        enabled: hasBytes,
        run: bookmarkHere,
      },
      stepCommand('next', 'Next Bookmark', 'F2', 410),
      stepCommand('previous', 'Previous Bookmark', 'Shift+F2', 420),
      exportCommand('json', 430),
      exportCommand('csv', 440),
    ],
    bottomPanels: [
      {
        id: 'bookmarks',
        title: 'Bookmarks',
        order: 80,
        component: defineAsyncComponent(() => import('./BookmarksPanel.vue')),
      },
    ],
    marks: ({ document }, range) =>
      marksOf(bookmarksOf(document).list.filter((bookmark) => rangesOverlap(bookmark, range))),
    landmarks: ({ document }) => marksOf(bookmarksOf(document).list),
  }
}
