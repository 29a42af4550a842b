import { basename } from 'node:path'
import { openFile } from '@core/files/open-file'
import type { AppWindow } from '../windows/app-window'
import type { Tab } from '../workspace/tab'

/** The one way that a file on disk becomes a tab. */
export async function openFileTab(path: string, window: AppWindow): Promise<Tab> {
  const file = await openFile(path)
  return window.workspace.open({ name: basename(file.path), content: file.content, path: file.path })
}
