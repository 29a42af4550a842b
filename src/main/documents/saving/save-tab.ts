import { closeUnusedFiles } from '@core/files/descriptors'
import type { User } from '@core/files/standing/file-document'
import { saveDocument } from '@core/files/standing/save-document'
import { noteSuccession } from '../recovery/tab-logs'
import type { AppWindow } from '../../app/windows/app-window'
import { ask, chooseSavePath } from '../../app/windows/dialogs'
import type { Tab } from '../../app/workspace/tab'

export const userAt = (window: AppWindow): User => ({
  ask: (question) => ask(window, question),
  chooseSavePath: (name) => chooseSavePath(window, 'Save As', name),
  tell: (message) => window.tell(message),
})

/** Throws CancelledError if the user backs out. */
export const saveTab = (tab: Tab, window: AppWindow, saveAs = false): Promise<void> =>
  saveDocument(tab, userAt(window), {
    saveAs,
    beforeReplacing: (succession) => noteSuccession(succession, tab),
  })

const releaseDelaysMs = [50, 2000]
let releaseTimers: NodeJS.Timeout[] = []

/** Lets go of the files that nothing needs any more. The second try is for jobs that were still being cancelled. */
export function releaseFilesSoon(): void {
  releaseTimers.forEach(clearTimeout)
  releaseTimers = releaseDelaysMs.map((delay) => setTimeout(() => void closeUnusedFiles(), delay))
}
