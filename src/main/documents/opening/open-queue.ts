import { stat } from 'node:fs/promises'
import { app } from 'electron'
import { openLimit } from '@shared/bridge/opening'
import { formatCount } from '@shared/display'
import { showFailure } from '../../app/errors/show-failure'
import { openFileTab } from '../saving/open-file-tab'
import { AppWindow } from '../../app/windows/app-window'
import { openWindow } from '../../app/windows/open-window'
import { offerFolder } from './folders'

export interface OpenOptions {
  /** By default the window last used, or a new one if there is none. */
  window?: AppWindow
  /** A folder is listed to choose from, as suits a drop. Otherwise it is refused like anything else that is no file. */
  listFolders?: boolean
}

let queue: Promise<unknown> = app.whenReady()

const isFolder = (path: string): Promise<boolean> =>
  stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  )

async function openAll(paths: string[], { window: wanted, listFolders }: OpenOptions): Promise<void> {
  const window = (wanted?.isOpen ? wanted : AppWindow.front) ?? (await openWindow())
  if (!wanted) window.bringForward()
  if (paths.length > openLimit) {
    const text = `Opening the first ${openLimit} of ${formatCount(paths.length)} files, the most at one time.`
    window.tell({ severity: 'warning', text })
  }
  const folders: string[] = []
  for (const path of paths.slice(0, openLimit)) {
    if (!window.isOpen) return
    if (listFolders && (await isFolder(path))) folders.push(path)
    else await openFileTab(path, window).catch((error: unknown) => showFailure(error, window))
  }
  if (folders.length > 0) await offerFolder(folders, window)
}

/**
 * Every way in ends here, even before the app is ready, so files open in the order in which they came. One that
 * cannot be opened gets a message, and the others still open. With no paths it only makes sure of a window.
 */
export function openPaths(paths: string[], options: OpenOptions = {}): Promise<void> {
  const opened = queue
    .then(() => openAll(paths, options))
    .catch((error) => showFailure(error, options.window))
  queue = opened
  return opened
}
