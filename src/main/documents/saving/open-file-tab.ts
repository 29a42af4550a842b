import type { OpenedFile } from '@core/files/open-file'
import { tabsRestored } from '../recovery/restore-tabs'
import type { AppWindow } from '../../app/windows/app-window'
import { allTabs, windowOf } from '../../app/workspace/all-tabs'
import { Tab } from '../../app/workspace/tab'
import { linkFile, openLinkedFile } from './file-link'

function tabOf({ path, identity, kind }: OpenedFile): Tab | undefined {
  const tabs = allTabs()
  // The numbers of generated files are reused.
  const sameFile = kind === 'generated' ? undefined : tabs.find(({ file }) => file?.identity === identity)
  return sameFile ?? tabs.find((tab) => tab.path === path)
}

/** The one way that a file on disk becomes a tab. A file that is open, by any name and in any window, keeps its tab. */
export async function openFileTab(path: string, window: AppWindow): Promise<Tab> {
  const [linked] = await Promise.all([openLinkedFile(path, window), tabsRestored()])
  const open = tabOf(linked.file)
  if (!open) {
    const tab = new Tab({ name: '', content: linked.file.content })
    linkFile(tab, linked)
    return window.workspace.add(tab)
  }
  // The file was renamed, and this is its new name.
  if (open.disk?.change === 'deleted' && open.file?.version && open.file.version === linked.file.version)
    linkFile(open, linked)
  const home = windowOf(open)
  home?.workspace.activate(open)
  if (home !== window) home?.bringForward()
  return open
}
