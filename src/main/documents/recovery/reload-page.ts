import { logError } from '../../app/errors/log'
import type { AppWindow } from '../../app/windows/app-window'
import { ask } from '../../app/windows/dialogs'

const crashLimit = 3
const crashWindowMs = 30_000

/** The documents live in this process, so a page that has crashed only needs loading again. */
export function reloadAfterCrashes(window: AppWindow): void {
  const { browserWindow } = window
  const { webContents } = browserWindow
  let crashTimes: number[] = []

  async function recover(): Promise<void> {
    crashTimes = [...crashTimes.filter((time) => Date.now() - time < crashWindowMs), Date.now()]
    if (crashTimes.length > crashLimit) {
      const detail = 'Your documents are still open. Cancel closes the window, and offers to save them first.'
      await ask(window, { message: 'This window keeps crashing.', detail, choices: ['Reload'] })
    }
    if (!window.isOpen) return
    const text = 'The window crashed and has been reloaded. Your documents and edits are as you left them.'
    webContents.once('did-navigate', () => window.tell({ severity: 'warning', text }))
    webContents.reload()
  }

  webContents.on('render-process-gone', (_event, { reason, exitCode }) => {
    if (reason === 'clean-exit') return
    logError(new Error(`The page's process ended: ${reason}, status ${exitCode}.`))
    // Loading from within this event can bring down the main process.
    setImmediate(() => recover().catch(() => window.isOpen && browserWindow.close()))
  })
}
