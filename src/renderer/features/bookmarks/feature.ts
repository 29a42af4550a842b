import { defineAsyncComponent } from 'vue'
import { printable } from '@shared/display'
import { rangesOverlap } from '@shared/range'
import { stepIndex, type Direction } from '@shared/stepping'
import { hasBytes } from '../../app/commands'
import type { Command, Feature, Mark } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { cssColor, useBookmarks } from './bookmarks'

const BookmarkDialog = defineAsyncComponent(() => import('./BookmarkDialog.vue'))

export default (): Feature => {
  const workspace = useWorkspace()
  const bookmarks = useBookmarks()
  const hasBookmarks = (): boolean => bookmarks.list.length > 0

  /** Opens the bookmark that starts here, or a new one for the selection or the byte at the cursor. */
  function bookmarkHere(): void {
    const { tab, view } = workspace.active()
    const range = view.selection ?? { offset: Math.min(view.cursor, tab.size - 1), length: 1 }
    const existing = bookmarks.list.find(
      ({ offset, length }) => offset === range.offset && (!view.selection || length === range.length),
    )
    useLayout().openDialog(BookmarkDialog, { range: existing ?? range, existing })
  }

  function step(direction: Direction): void {
    const { view } = workspace.active()
    bookmarks.reveal(
      bookmarks.list[stepIndex(bookmarks.list, view.selection?.offset ?? view.cursor, direction)],
    )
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
    run: () => bookmarks.exportAs(form),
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
    marks: (range) =>
      bookmarks.list
        .filter((bookmark) => bookmark.length > 0 && rangesOverlap(bookmark, range))
        .map(({ offset, length, name, color }): Mark => ({
          kind: 'bookmark',
          offset,
          length,
          label: printable(name),
          color: cssColor(color),
        })),
  }
}
