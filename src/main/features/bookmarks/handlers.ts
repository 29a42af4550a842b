import { writeFile } from 'node:fs'
import { basename } from 'node:path'
import { promisify } from 'node:util'
import { bookmarksText } from '@core/bookmarks/bookmark-set'
import { writeAtomically } from '@core/files/write-atomically'
import * as calls from '@shared/bridge/bookmarks'
import { handle } from '../../app/bridge/handle'
import { AppWindow } from '../../app/windows/app-window'
import { chooseSavePath } from '../../app/windows/dialogs'
import { bookmarksOf } from './tab-bookmarks'

// Bookmarks must see every edit, so they attach as soon as there is a tab.
AppWindow.onOpen(({ workspace }) => workspace.on('added', (tab) => void bookmarksOf(tab)))

handle(calls.listBookmarks, async ({ id }, { tab }) => (await bookmarksOf(tab(id))).list())

handle(calls.addBookmark, async ({ id, bookmark }, { tab }) => (await bookmarksOf(tab(id))).add(bookmark))

handle(calls.relabelBookmark, async ({ id, key, ...look }, { tab }) =>
  (await bookmarksOf(tab(id))).update(key, look),
)

handle(calls.removeBookmark, async ({ id, key }, { tab }) =>
  (await bookmarksOf(tab(id))).update(key, { removed: true }),
)

handle(calls.restoreBookmark, async ({ id, key }, { tab }) =>
  (await bookmarksOf(tab(id))).update(key, { removed: false }),
)

handle(calls.exportBookmarks, async ({ id, form }, { tab, window }) => {
  const { name } = tab(id)
  const text = bookmarksText(name, (await bookmarksOf(tab(id))).list(), form)
  const path = await chooseSavePath(window, 'Export Bookmarks', `${name}.bookmarks.${form}`)
  await writeAtomically(path, (fd) => promisify(writeFile)(fd, text), { replace: true })
  return basename(path)
})
