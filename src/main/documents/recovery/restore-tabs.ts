import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Restored } from '@core/files/recovery/restore-log'
import { recoverDocument } from '@core/files/standing/recover-document'
import { showFailure } from '../../app/errors/show-failure'
import type { AppWindow } from '../../app/windows/app-window'
import { Tab } from '../../app/workspace/tab'
import { loggedTabSchema, recoveryFolder, type LoggedTab } from './logged-tab'
import { adoptLog } from './tab-logs'

const logFolderName = /^[\da-f-]{36}$/

let restoring: Promise<void> | undefined

export const tabsRestored = (): Promise<void> | undefined => restoring

/** Brings the tabs of a run that was killed into the first window. After a normal quit there is no log to read. */
export function restoreTabsOnce(window: AppWindow): void {
  restoring ??= restoreTabs(window).catch((error: unknown) => showFailure(error, window))
}

async function restoreTabs(window: AppWindow): Promise<void> {
  const names = (await readdir(recoveryFolder()).catch(() => [])).filter((name) => logFolderName.test(name))
  if (names.length === 0) return
  const { restoreLog } = await import('@core/files/recovery/restore-log')
  const tell = (text: string): void => window.tell({ severity: 'warning', text })
  const found: Restored<LoggedTab>[] = []
  for (const name of names) {
    const restored = await restoreLog(join(recoveryFolder(), name), loggedTabSchema, tell).catch(
      (error: unknown) => showFailure(error, window),
    )
    if (restored) found.push(restored)
  }

  const byLoggedId = new Map<number, Tab>()
  let active: Tab | undefined
  for (const restored of found.sort((a, b) => a.tab.id - b.tab.id)) {
    const { id, name, origin } = restored.tab
    // Logs of several runs may share an id, so the name must fit too. No tab has the id 0.
    const parent = origin && byLoggedId.get(origin.parentId)
    const tab = await addTab(window, restored, parent && parent.name === origin.parentName ? parent.id : 0)
    if (!tab) {
      tell(`${name} was open, but cannot be brought back as it was. It had no unsaved edits.`)
      await restored.log.remove()
      continue
    }
    byLoggedId.set(id, tab)
    if (restored.tab.active) active = tab
  }
  if (active) window.workspace.activate(active)
}

function addTab(window: AppWindow, restored: Restored<LoggedTab>, parentId: number): Promise<Tab | null> {
  const { name, origin, readOnly, forcedParser, charset, place } = restored.tab
  return recoverDocument(
    restored,
    (content) => new Tab({ name, content }),
    (tab) => {
      Object.assign(tab, { readOnly, forcedParser, charset, place } satisfies Partial<Tab>)
      tab.origin = origin && { ...origin, parentId }
      adoptLog(tab, restored.log, (tab.laidOver?.lost && restored.content) || undefined)
      window.workspace.add(tab)
    },
  )
}
