import { fileEvents } from '@core/files/file-events'
import { cancelSave } from '@core/files/standing/save-document'
import * as calls from '@shared/bridge/saving'
import { handle } from '../../app/bridge/handle'
import { AppWindow } from '../../app/windows/app-window'
import { onTabClosed } from '../../app/workspace/all-tabs'
import { closeTab, guardClosing } from './closing'
import { releaseFilesSoon, saveTab, userAt } from './save-tab'
import { follow, lookAtFiles } from './watch-files'

const lookIntervalMs = 1000

handle(calls.saveDocument, ({ id, saveAs }, { tab, window }) => saveTab(tab(id), window, saveAs))
handle(calls.cancelSave, ({ id }, { tab }) => cancelSave(tab(id)))
handle(calls.closeTab, ({ id }, { tab, window }) => closeTab(tab(id), window))
handle(calls.reloadDocument, ({ id }, { tab, window }) =>
  tab(id).reload(userAt(window)).then(releaseFilesSoon),
)
handle(calls.reapplyEdits, ({ id }, { tab, window }) =>
  tab(id).reapply(userAt(window)).then(releaseFilesSoon),
)

handle(calls.setReadOnly, ({ id, readOnly }, { tab, window }) => {
  tab(id).readOnly = readOnly
  window.workspace.changed()
})

handle(calls.setFollowing, ({ id, following }, { tab, window }) => {
  tab(id).following = following
  void follow(tab(id))
  window.workspace.changed()
})

fileEvents.on('notice', (text) => AppWindow.front?.tell({ severity: 'warning', text }))
guardClosing()
onTabClosed(releaseFilesSoon)
setInterval(lookAtFiles, lookIntervalMs).unref()

AppWindow.onOpen(({ browserWindow, workspace }) => {
  browserWindow.on('focus', lookAtFiles)
  workspace.on('added', ({ origin }) => workspace.tabs.find(({ id }) => id === origin?.parentId)?.keepCopy())
})
