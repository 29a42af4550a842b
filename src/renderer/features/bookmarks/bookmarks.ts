import { defineStore } from 'pinia'
import { computed, shallowReactive, watch } from 'vue'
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
import { dismiss, showInfo, showMessage, type ShownMessage } from '../../app/messages'
import { useWorkspace } from '../../app/workspace'

const putBackLifetimeMs = 15_000

export const cssColor = (color: BookmarkColor): string => `var(--hue-${bookmarkColors.indexOf(color) + 1})`

/** The bookmarks of the active document, as the main process reports them. */
export const useBookmarks = defineStore('bookmarks', () => {
  const workspace = useWorkspace()
  const byTab = shallowReactive(new Map<number, Bookmark[]>())
  const list = computed(() => (workspace.tab && byTab.get(workspace.tab.id)) ?? [])

  onEvent(bookmarksChanged, ({ id, bookmarks }) => byTab.set(id, bookmarks))
  watch(
    () => workspace.tab?.id,
    async (id) => {
      for (const known of byTab.keys()) if (!workspace.viewOf(known)) byTab.delete(known)
      if (id === undefined) return
      // It fails only for a tab that has closed meanwhile.
      const bookmarks = await call(listBookmarks, { id }).catch(() => null)
      if (bookmarks) byTab.set(id, bookmarks)
    },
    { immediate: true },
  )

  return {
    list,
    reveal({ offset, length }: Bookmark): void {
      workspace.view?.select({ offset, length })
    },
    async remove({ key, name }: Bookmark): Promise<void> {
      const { id } = workspace.active().tab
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
      const name = await call(exportBookmarks, { id: workspace.active().tab.id, form })
      showInfo(`Exported ${count} to ${name}.`)
    },
  }
})
