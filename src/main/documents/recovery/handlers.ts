import { recallPlace, rememberPlace } from '@shared/bridge/saving'
import { handle } from '../../app/bridge/handle'
import { AppWindow } from '../../app/windows/app-window'
import { onTabClosed } from '../../app/workspace/all-tabs'
import { reloadAfterCrashes } from './reload-page'
import { restoreTabsOnce } from './restore-tabs'
import { endLog, updateLogs } from './tab-logs'

/** Long enough to gather a burst of keys, and well within the second that is promised. */
const logDelayMs = 250
/** A log must also learn that a file which it relies on has gone. */
const checkIntervalMs = 1000

let timer: NodeJS.Timeout | undefined

function updateLogsSoon(): void {
  timer ??= setTimeout(() => {
    timer = undefined
    updateLogs()
  }, logDelayMs)
}

handle(rememberPlace, ({ id, place }, { tab }) => {
  tab(id).place = place
})
handle(recallPlace, ({ id }, { tab }) => tab(id).place)

onTabClosed(endLog)
setInterval(updateLogsSoon, checkIntervalMs).unref()

AppWindow.onOpen((window) => {
  window.workspace.on('changed', updateLogsSoon)
  reloadAfterCrashes(window)
  restoreTabsOnce(window)
})
