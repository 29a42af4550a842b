import { Content } from '@core/bytes/content'
import { activateTab, getWorkspace, newDocument, openSlice } from '@shared/bridge/workspace'
import { handle } from '../bridge/handle'
import { allTabs } from './all-tabs'

let untitledCount = 0

/** A recovered tab may have taken a number. */
function untitledName(): string {
  const name = `Untitled ${++untitledCount}`
  return allTabs().some((tab) => tab.name === name) ? untitledName() : name
}

handle(getWorkspace, (_args, { window }) => {
  window.pageIsListening()
  return window.workspace.state()
})

handle(activateTab, ({ id }, { window, tab }) => window.workspace.activate(tab(id)))

handle(newDocument, (_args, { window }) => {
  window.workspace.open({ name: untitledName(), content: Content.empty })
})

handle(openSlice, ({ id, range }, { window, tab }) => {
  window.workspace.openSlice(tab(id), range)
})
