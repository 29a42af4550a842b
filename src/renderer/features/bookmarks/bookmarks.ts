import { shallowRef, watch } from 'vue'
import {
  bookmarkColors,
  bookmarksChanged,
  exportBookmarks,
  listBookmarks,
  removeBookmark,
  restoreBookmark,
  type Bookmark,
  type BookmarkColor,
} from '@shared/bridge/bookmarks'
import { plural } from '@shared/display'
import { call, onEvent } from '../../app/bridge'
import { perDocument } from '../../app/document'
import { dismiss, showInfo, showMessage, type ShownMessage } from '../../app/messages'

const putBackLifetimeMs = 15_000

export const cssColor = (color: BookmarkColor): string => `var(--hue-${bookmarkColors.indexOf(color) + 1})`

/** The bookmarks of a document, as the main process reports them. */
export const bookmarksOf = perDocument((document) => {
  const { id } = document
  const list = shallowRef<Bookmark[]>([])

  onEvent(bookmarksChanged, (changed) => changed.id === id && (list.value = changed.bookmarks))
  watch(
    () => document.isShown,
    async (isShown) => {
      // It fails only for a tab that has closed meanwhile.
      const bookmarks = isShown && (await call(listBookmarks, { id }).catch(() => null))
      if (bookmarks) list.value = bookmarks
    },
    { immediate: true },
  )

  return {
    get list(): Bookmark[] {
      return list.value
    },
    async remove({ key, name }: Bookmark): Promise<void> {
      await call(removeBookmark, { id, key })
      const message: ShownMessage = {
        severity: 'info',
        text: `Removed the bookmark "${name}".`,
        action: { label: 'Put Back', run: () => call(restoreBookmark, { id, key }) },
      }
      showMessage(message)
      setTimeout(() => dismiss(message), putBackLifetimeMs)
    },
    async exportAs(form: 'json' | 'csv'): Promise<void> {
      const count = plural(list.value.length, 'bookmark')
      const name = await call(exportBookmarks, { id, form })
      showInfo(`Exported ${count} to ${name}.`)
    },
  }
})
