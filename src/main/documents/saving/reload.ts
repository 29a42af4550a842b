import { layOver } from '@core/files/lay-over'
import { changesFrom } from '@core/files/rebase'
import { UserError } from '@shared/errors'
import { ask } from '../../app/windows/dialogs'
import type { AppWindow } from '../../app/windows/app-window'
import { windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'
import { linkFile, openLinkedFile, releaseFilesSoon, type LinkedFile } from './file-link'

/** Opens the tab's path afresh. It fails if the tab is edited or saved meanwhile, since that would be lost. */
async function reopen(tab: Tab): Promise<LinkedFile> {
  const { path, content } = tab
  if (!path) throw new UserError(`${tab.name} has no file to reload.`)
  const linked = await openLinkedFile(path, windowOf(tab))
  if (tab.content !== content || tab.saveProgress !== null)
    throw new UserError(`${tab.name} was edited or saved meanwhile, so it was not reloaded.`)
  return linked
}

function startOver(tab: Tab, linked: LinkedFile): void {
  linkFile(tab, linked)
  tab.document.reset(linked.file.content)
  releaseFilesSoon()
}

/** Drops any edits without asking. */
export async function reload(tab: Tab): Promise<void> {
  startOver(tab, await reopen(tab))
}

export async function reloadAfterAsking(tab: Tab, window: AppWindow): Promise<void> {
  if (tab.document.isDirty && tab.path) {
    const detail = 'Your unsaved edits and the undo history will be lost.'
    await ask(window, { message: `Reload ${tab.name} from disk?`, detail, choices: ['Reload'] })
  }
  await reload(tab)
}

/** Reloads, and makes the same edits at the same offsets as one undo step. */
export async function reapply(tab: Tab): Promise<void> {
  const former = tab.file?.version
  if (!former || !tab.disk?.canReapply) throw new UserError(`${tab.name} has no edits to reapply.`)
  const linked = await reopen(tab)
  const present = linked.file.content
  const { content, lost } = layOver(tab.content, former, present)
  startOver(tab, linked)
  tab.laidOver = { names: [tab.name], lost }
  tab.document.commit(content, changesFrom(present, content), { label: 'Reapply Edits' })
}
