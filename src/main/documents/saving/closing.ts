import { app } from 'electron'
import { savesEnded } from '@core/files/standing/save-document'
import { runningWrites } from '@core/files/write-atomically'
import { printable } from '@shared/display'
import { showFailure } from '../../app/errors/show-failure'
import { isKeptForNextStart, logsEnded } from '../recovery/tab-logs'
import { AppWindow } from '../../app/windows/app-window'
import { ask } from '../../app/windows/dialogs'
import type { Tab } from '../../app/workspace/tab'
import { saveTab } from './save-tab'

const listedNames = 10

/** The tabs whose edits the user has given up, each with the version that they were asked about. */
type Discarded = Map<Tab, number>

const isUnsettled = (tab: Tab, discarded: Discarded): boolean =>
  savesEnded(tab) !== null || (tab.isUnsaved && discarded.get(tab) !== tab.document.version)

function questionAbout(tabs: Tab[]): { message: string; detail: string; choices: string[] } {
  const names = tabs.map(({ name }) => printable(name))
  if (tabs.length === 1 && !tabs[0].document.isDirty) {
    const detail = 'It has been deleted or moved, so this tab may hold the only copy.'
    return { message: `Save ${names[0]} before closing?`, detail, choices: ['Save', "Don't Save"] }
  }
  if (tabs.length === 1) {
    const detail = "They will be lost if you don't save them."
    return { message: `Save the changes to ${names[0]}?`, detail, choices: ['Save', "Don't Save"] }
  }
  const more = names.length > listedNames ? [`and ${names.length - listedNames} more`] : []
  const listed = names.map((name, index) =>
    tabs[index].document.isDirty ? name : `${name} (deleted or moved)`,
  )
  const detail = [...listed.slice(0, listedNames), ...more].join('\n')
  return {
    message: `Save the changes to ${tabs.length} documents?`,
    detail,
    choices: ['Save All', "Don't Save"],
  }
}

/** Resolves once every one of the tabs is saved or given up. Throws CancelledError if the user backs out. */
async function settle(window: AppWindow, tabs: () => Tab[], discarded: Discarded): Promise<void> {
  const unsettled = (): Tab[] => tabs().filter((tab) => isUnsettled(tab, discarded))
  // The user can type on during a save, so look again after each round.
  while (unsettled().length > 0) {
    await Promise.all(unsettled().map(savesEnded))
    const asked = unsettled()
    if (asked.length === 0) return
    const versions = asked.map(({ document }) => document.version)
    if (asked.length === 1) window.workspace.activate(asked[0])
    if ((await ask(window, questionAbout(asked))) === "Don't Save") {
      asked.forEach((tab, index) => discarded.set(tab, versions[index]))
      continue
    }
    for (const tab of asked) {
      window.workspace.activate(tab)
      await saveTab(tab, window)
    }
  }
}

const closingTabs = new WeakSet<Tab>()

export async function closeTab(tab: Tab, window: AppWindow): Promise<void> {
  if (closingTabs.has(tab)) return
  closingTabs.add(tab)
  tab.lookForDeletion()
  try {
    await settle(window, () => window.workspace.tabs.filter((open) => open === tab), new Map())
    window.workspace.remove(tab)
  } finally {
    closingTabs.delete(tab)
  }
}

const askedTabs = ({ workspace }: AppWindow): Tab[] =>
  workspace.tabs.filter((tab) => !isKeptForNextStart(tab))
const askingWindows = new Set<AppWindow>()
const discardedIn = new WeakMap<AppWindow, Discarded>()

/** Holds up a close or a quit while there are unsaved edits, and repeats it once they are settled in all windows. */
function holdUntilSettled(event: Electron.Event, windows: AppWindow[], repeat: () => void): void {
  const isSettled = (window: AppWindow): boolean =>
    !askedTabs(window).some((tab) => isUnsettled(tab, discardedIn.get(window) ?? new Map()))
  for (const tab of windows.flatMap(askedTabs)) tab.lookForDeletion()
  if (windows.every(isSettled)) return
  event.preventDefault()
  if (windows.some((window) => askingWindows.has(window))) return
  void (async () => {
    const discarded: Discarded = new Map()
    let asking: AppWindow | undefined
    windows.forEach((window) => askingWindows.add(window))
    try {
      for (asking of windows) {
        const window = asking
        if (!window.isOpen || isSettled(window)) continue
        if (windows.length > 1) window.bringForward()
        await settle(window, () => askedTabs(window), discarded)
      }
      windows.forEach((window) => discardedIn.set(window, discarded))
      // Electron ignores a quit that is asked for while it still handles the last one.
      setImmediate(repeat)
    } catch (error) {
      showFailure(error, asking)
    } finally {
      windows.forEach((window) => askingWindows.delete(window))
    }
  })()
}

export function guardClosing(): void {
  AppWindow.onOpen((window) => {
    const close = (): void => void (window.isOpen && window.browserWindow.close())
    window.browserWindow.on('close', (event) => holdUntilSettled(event, [window], close))
  })
  app.on('before-quit', (event) => holdUntilSettled(event, [...AppWindow.all], () => app.quit()))
  // A cancelled export has yet to clean up, and a log that stayed behind would look like a crash.
  app.on('will-quit', (event) => {
    const pending = runningWrites() ?? logsEnded()
    if (!pending) return
    event.preventDefault()
    void pending.then(() => setImmediate(() => app.quit()))
  })
}
