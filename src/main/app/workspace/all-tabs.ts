import { AppWindow } from '../windows/app-window'
import type { Tab } from './tab'

export const allTabs = (): Tab[] => AppWindow.all.flatMap(({ workspace }) => workspace.tabs)

export const windowOf = (tab: Tab): AppWindow | undefined =>
  AppWindow.all.find(({ workspace }) => workspace.tabs.includes(tab))

/** Hears of every tab that is closed, also with its window, but not of one that moves to another window. */
export function onTabClosed(listener: (tab: Tab, withWindow: boolean) => void): void {
  AppWindow.onOpen(({ workspace, browserWindow }) => {
    workspace.on('removed', (tab) => queueMicrotask(() => windowOf(tab) ?? listener(tab, false)))
    browserWindow.on('closed', () => workspace.tabs.forEach((tab) => listener(tab, true)))
  })
}
