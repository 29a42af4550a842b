import { errorMessage } from '@shared/errors'
import { openFileTab } from '../saving/open-file-tab'
import type { AppWindow } from '../windows/app-window'

/** A file that cannot be opened gets a message, and the others still open. */
export async function openPaths(paths: string[], window: AppWindow): Promise<void> {
  for (const path of paths) {
    await openFileTab(path, window).catch((error: unknown) =>
      window.tell({ severity: 'error', text: errorMessage(error) }),
    )
  }
}
