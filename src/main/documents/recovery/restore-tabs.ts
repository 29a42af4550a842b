import { readdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { Content } from '@core/bytes/content'
import { unopenedFile } from '@core/files/open-file'
import { changesFrom } from '@core/files/rebase'
import type { Restored } from '@core/files/recovery/restore-log'
import { showFailure } from '../../app/errors/show-failure'
import { checkFile, linkFile, withAccess } from '../saving/file-link'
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
    const { id, name, unsaved, origin } = restored.tab
    if (!unsaved && (restored.laidOver || !(restored.content ?? restored.file))) {
      tell(`${name} was open, but cannot be brought back as it was. It had no unsaved edits.`)
      await restored.log.remove()
      continue
    }
    // Logs of several runs may share an id, so the name must fit too. No tab has the id 0.
    const parent = origin && byLoggedId.get(origin.parentId)
    const parentId = parent && parent.name === origin.parentName ? parent.id : 0
    const tab = await addTab(window, restored, parentId)
    byLoggedId.set(id, tab)
    if (restored.tab.active) active = tab
  }
  if (active) window.workspace.activate(active)
}

async function addTab(window: AppWindow, restored: Restored<LoggedTab>, parentId: number): Promise<Tab> {
  const { tab: logged, file, content, laidOver } = restored
  const { name, unsaved, origin, readOnly, forcedParser, charset, place } = logged
  const tab = new Tab({ name, content: file?.content ?? content ?? Content.empty, unsaved: unsaved && !file })
  if (logged.file) {
    // Saving over a file that is not the one that was edited must ask first.
    const isStale = !file || (unsaved && file.kind === 'regular' && !restored.fileIsKnown)
    linkFile(
      tab,
      await withAccess(isStale ? unopenedFile(logged.file.path, logged.file.stamp, tab.content) : file),
    )
  }
  Object.assign(tab, { readOnly, forcedParser, charset, place, recovered: unsaved } satisfies Partial<Tab>)
  tab.origin = origin && { ...origin, parentId }
  tab.laidOver = laidOver && { names: laidOver.paths.map((path) => basename(path)), lost: laidOver.lost }
  adoptLog(tab, restored.log, laidOver?.lost && content ? content : undefined)
  window.workspace.add(tab)
  if (file && content)
    tab.document.commit(content, changesFrom(file.content, content), { label: 'Recover Edits' })
  await checkFile(tab).catch(() => undefined)
  return tab
}
