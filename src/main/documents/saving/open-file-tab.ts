import { isFileAt, type OpenedFile } from '@core/files/open-file'
import { openLinkedFile } from '@core/files/standing/file-document'
import { tabsRestored } from '../recovery/restore-tabs'
import type { AppWindow } from '../../app/windows/app-window'
import { allTabs, windowOf } from '../../app/workspace/all-tabs'
import { Tab } from '../../app/workspace/tab'
import { userAt } from './save-tab'

async function tabOf({ path, realPath, version }: OpenedFile): Promise<Tab | undefined> {
  // An inode's number proves nothing, but another number rules a tab out without a look at the disk.
  const tabs = allTabs().filter(
    ({ file }) => file?.realPath === realPath || file?.version?.inode.identity === version?.inode.identity,
  )
  const matches = await Promise.all(tabs.map(({ file }) => file !== null && isFileAt(file, realPath)))
  return (
    tabs.find((tab, index) => matches[index] && windowOf(tab)) ?? allTabs().find((tab) => tab.path === path)
  )
}

/** The one way that a file on disk becomes a tab. A file that is open, by any name and in any window, keeps its tab. */
export async function openFileTab(path: string, window: AppWindow): Promise<Tab> {
  const [linked] = await Promise.all([openLinkedFile(path, userAt(window)), tabsRestored()])
  const open = await tabOf(linked.file)
  if (!open) {
    const tab = new Tab({ name: '', content: linked.file.content })
    tab.link(linked)
    return window.workspace.add(tab)
  }
  await open.followRename(linked)
  const home = windowOf(open)
  home?.workspace.activate(open)
  if (home !== window) home?.bringForward()
  return open
}
