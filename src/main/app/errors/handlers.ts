import { AppWindow } from '../windows/app-window'
import { logError } from './log'
import { showFailure } from './show-failure'

/** How Electron 33 numbers the level that later versions name "error". */
const oldErrorLevel = 3
/** Chromium calls this an error, but it only means that a layout settles one frame later. */
const harmless = 'ResizeObserver loop'

// Documents live in this process, so it carries on.
process.on('uncaughtException', (error) => showFailure(error))
process.on('unhandledRejection', (reason) => showFailure(reason))
// The terminal that started the app may be gone.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

AppWindow.onOpen(({ browserWindow: { webContents } }) => {
  // With only the first parameter declared, later versions do not warn that the others are deprecated.
  webContents.on('console-message', (event, ...[level, message]) => {
    const text = event.message ?? message
    if ((event.level === 'error' || level === oldErrorLevel) && !text.startsWith(harmless))
      logError(text, 'page')
  })
  webContents.on('render-process-gone', (_event, { reason, exitCode }) => {
    if (reason !== 'clean-exit') logError(`The page's process ended: ${reason}, status ${exitCode}`, 'page')
  })
  webContents.on('did-fail-load', (_event, _code, description) => logError(description, 'page'))
})
