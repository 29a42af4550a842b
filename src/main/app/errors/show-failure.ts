import { dialog } from 'electron'
import { errorMessage, isCancelled, UserError } from '@shared/errors'
import { AppWindow } from '../windows/app-window'
import { logError } from './log'

/** For failures that no bridge call will report. An unexpected one is logged too, and a cancellation is none. */
export function showFailure(error: unknown, near?: AppWindow): void {
  if (isCancelled(error)) return
  const expected = error instanceof UserError
  if (!expected) logError(error)
  const text = expected ? error.message : `Something went wrong: ${errorMessage(error)}`
  const window = near?.isOpen ? near : AppWindow.front
  if (window) window.tell({ severity: 'error', text })
  // With no window left, other systems are already quitting, and a dialog would hold that up.
  else if (process.platform === 'darwin') dialog.showErrorBox('Bytescope', text)
}
