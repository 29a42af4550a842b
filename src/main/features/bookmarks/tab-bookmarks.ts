import * as v from 'valibot'
import { BookmarkSet } from '@core/bookmarks/bookmark-set'
import { realPathOf } from '@core/files/disk'
import { bookmarkSchema, bookmarksChanged, type BookmarkData } from '@shared/bridge/bookmarks'
import { errorMessage } from '@shared/errors'
import { userStore } from '../../app/settings/user-store'
import { windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'

const store = userStore<Record<string, BookmarkData[]>>('bookmarks.json', {
  version: 1,
  schema: v.record(v.string(), v.array(bookmarkSchema)),
  initial: () => ({}),
})

const sets = new WeakMap<Tab, Promise<BookmarkSet>>()

/** A file has the same bookmarks through any symbolic link. */
const storeKey = realPathOf

async function keep(path: string, bookmarks: BookmarkData[]): Promise<void> {
  const key = await storeKey(path)
  const stored = (await store().read())[key] ?? []
  if (JSON.stringify(stored) === JSON.stringify(bookmarks)) return
  await store().update((files) => {
    const next = { ...files, [key]: bookmarks }
    if (bookmarks.length === 0) delete next[key]
    return next
  })
}

async function attach(tab: Tab): Promise<BookmarkSet> {
  const warn = (doing: string) => (error: unknown) =>
    windowOf(tab)?.tell({
      severity: 'warning',
      text: `The bookmarks of ${tab.name} could not be ${doing}. ${errorMessage(error)}`,
    })
  /** Loading and storing take turns, so that nothing is stored over bookmarks that are not loaded yet. */
  let turn: Promise<unknown> = Promise.resolve()
  const set = new BookmarkSet(tab.document, (needsStoring) => {
    windowOf(tab)?.send(bookmarksChanged, { id: tab.id, bookmarks: set.list() })
    if (needsStoring)
      turn = turn.then(() => (tab.path ? keep(tab.path, set.asSaved()) : null)).catch(warn('stored'))
  })
  if (tab.path) {
    turn = storeKey(tab.path)
      .then(async (key) => set.load((await store().read())[key] ?? []))
      .catch(warn('loaded'))
  }
  await turn
  return set
}

/** A tab's bookmarks, once the stored ones are among them. They stay with the tab if it changes window. */
export function bookmarksOf(tab: Tab): Promise<BookmarkSet> {
  const set = sets.get(tab) ?? attach(tab)
  sets.set(tab, set)
  return set
}
