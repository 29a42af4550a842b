import { existsSync } from 'node:fs'
import { app, screen, shell } from 'electron'
import * as calls from '@shared/bridge/windows'
import { dependencies } from '../../../../package.json'
import { handle } from '../bridge/handle'
import { logPath } from '../errors/log'
import { bringWindowsOnScreen, openWindow } from './open-window'

const majorOf = (version: string): number => Number(/\d+/.exec(version)?.[0])

function about(): calls.About {
  const { electron, chrome } = process.versions
  const intended = majorOf(dependencies.electron)
  return {
    version: app.getVersion(),
    electron,
    chromium: chrome,
    runtimeWarning:
      majorOf(electron) < intended
        ? `This copy runs on the old fallback runtime, Electron ${majorOf(electron)}, which gets no security fixes. ` +
          `For files that you do not trust, use a build on Electron ${intended}.`
        : null,
  }
}

/** Electron's spelling of the two states that are no fraction. */
const progressValues = { none: -1, unknown: 2 }

handle(calls.announceFeatures, (_args, { window }) => window.featuresAreListening())
handle(calls.newWindow, async () => void (await openWindow()))
handle(calls.closeWindow, (_args, { window }) => window.browserWindow.close())
handle(calls.quit, () => app.quit())
handle(calls.getAbout, about)

handle(calls.toggleFullScreen, (_args, { window: { browserWindow } }) =>
  browserWindow.setFullScreen(!browserWindow.isFullScreen()),
)

handle(calls.moveTabToNewWindow, async ({ id, place }, { window, tab }) => {
  tab(id)
  const target = await openWindow()
  const moved = tab(id)
  // In one step, since a tab that is in no window counts as closed.
  window.workspace.remove(moved)
  target.workspace.add(moved)
  target.sendWhenReady(calls.tabArrived, { id, place })
})

handle(calls.showProgress, ({ progress }, { window }) =>
  window.browserWindow.setProgressBar(typeof progress === 'number' ? progress : progressValues[progress]),
)

handle(calls.showLog, (_args, { window }) => {
  const path = logPath()
  if (existsSync(path)) shell.showItemInFolder(path)
  else window.tell({ severity: 'info', text: 'No error has been logged.' })
})

void app.whenReady().then(() => screen.on('display-removed', bringWindowsOnScreen))
