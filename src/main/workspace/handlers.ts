import { Content } from '@core/bytes/content'
import { activateTab, getWorkspace, newDocument, openSlice } from '@shared/bridge/workspace'
import { handle } from '../bridge/handle'

let untitledCount = 0

handle(getWorkspace, (_args, { window }) => {
  window.pageIsListening()
  return window.workspace.state()
})

handle(activateTab, ({ id }, { window, tab }) => window.workspace.activate(tab(id)))

handle(newDocument, (_args, { window }) => {
  window.workspace.open({ name: `Untitled ${++untitledCount}`, content: Content.empty })
})

handle(openSlice, ({ id, range }, { window, tab }) => {
  window.workspace.openSlice(tab(id), range)
})
