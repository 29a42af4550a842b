import * as calls from '@shared/bridge/saving'
import { handle } from '../../app/bridge/handle'
import { AppWindow } from '../../app/windows/app-window'
import { onTabClosed } from '../../app/workspace/all-tabs'
import { closeTab, guardClosing } from './closing'
import { keepCopyOf, releaseFilesSoon } from './file-link'
import { reapply, reloadAfterAsking } from './reload'
import { cancelSave, saveTab } from './save-tab'
import { lookAtFiles } from './watch-files'

const lookIntervalMs = 1000

handle(calls.saveDocument, ({ id, saveAs }, { tab, window }) => saveTab(tab(id), window, saveAs))
handle(calls.cancelSave, ({ id }, { tab }) => cancelSave(tab(id)))
handle(calls.closeTab, ({ id }, { tab, window }) => closeTab(tab(id), window))
handle(calls.reloadDocument, ({ id }, { tab, window }) => reloadAfterAsking(tab(id), window))
handle(calls.reapplyEdits, ({ id }, { tab }) => reapply(tab(id)))

handle(calls.setReadOnly, ({ id, readOnly }, { tab, window }) => {
  tab(id).readOnly = readOnly
  window.workspace.changed()
})

guardClosing()
onTabClosed(releaseFilesSoon)
setInterval(lookAtFiles, lookIntervalMs).unref()

AppWindow.onOpen(({ browserWindow, workspace }) => {
  browserWindow.on('focus', lookAtFiles)
  workspace.on('edited', (tab, { cause }) => cause === 'edit' && keepCopyOf(tab))
  workspace.on('added', ({ origin }) => {
    const parent = workspace.tabs.find(({ id }) => id === origin?.parentId)
    if (parent) keepCopyOf(parent)
  })
})
