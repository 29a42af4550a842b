import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { app } from 'electron'
import { Content } from '@core/bytes/content'
import * as calls from '@shared/bridge/opening'
import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import { handle } from '../../app/bridge/handle'
import { logError } from '../../app/errors/log'
import { showFailure } from '../../app/errors/show-failure'
import { showRecentMenu } from '../../app/menus/handlers'
import { AppWindow } from '../../app/windows/app-window'
import { chooseFiles } from '../../app/windows/dialogs'
import type { Tab } from '../../app/workspace/tab'
import { takeOffered } from './folders'
import { IncomingData } from './incoming-data'
import { openPaths } from './open-queue'
import { addRecentFile, clearRecentFiles, listRecentFiles, openRecentFile, recentFiles } from './recent-files'

handle(calls.chooseAndOpen, async (_args, { window }) =>
  openPaths(await chooseFiles(window, 'Open'), { window }),
)

handle(calls.openFromFolder, ({ offer, indexes }, { window }) =>
  openPaths(takeOffered(window, offer, indexes), { window }),
)

// A sample opens as a copy with no path, so that Save never writes into the installation.
handle(calls.openSample, async ({ sample }, { window }) => {
  const name = `sample.${sample}`
  window.workspace.open({
    name,
    content: Content.fromBytes(await readFile(join(app.getAppPath(), 'samples', name))),
  })
})

const incoming = new Map<string, IncomingData>()
const slotOf = (window: AppWindow, key: number): string => `${window.browserWindow.id} ${key}`

handle(calls.openData, async ({ key, name, size }, { window, signal }) => {
  const slot = slotOf(window, key)
  if (incoming.has(slot)) throw new UserError('That data is already on its way.')
  const data = new IncomingData(size, signal)
  incoming.set(slot, data)
  const content = await data.content.finally(() => incoming.delete(slot))
  if (window.isOpen) window.workspace.open({ name: safeFileName(name), content, unsaved: true })
})

handle(calls.supplyData, ({ key, bytes }, { window }) => {
  const data = incoming.get(slotOf(window, key))
  if (!data) throw new UserError('No such data is expected.')
  return data.add(bytes)
})

handle(calls.listRecent, listRecentFiles)
handle(calls.clearRecent, clearRecentFiles)
handle(calls.openRecent, ({ id }, { window }) => openRecentFile(id, window))

const showInMenu = (files: calls.RecentFile[]): void =>
  showRecentMenu({
    files,
    openRecent: (id) => void openRecentFile(id).catch(showFailure),
    clearRecent: () => void clearRecentFiles().catch(showFailure),
  })

recentFiles.on('changed', (files) => {
  showInMenu(files)
  for (const window of AppWindow.all) window.send(calls.recentChanged, files)
})

void app.whenReady().then(() => listRecentFiles().then(showInMenu, logError))

// Watching the tabs catches every way in which one comes by a path, Save As included.
const notedPaths = new WeakMap<Tab, string>()
AppWindow.onOpen(({ workspace }) =>
  workspace.on('changed', () => {
    for (const tab of workspace.tabs) {
      if (!tab.path || notedPaths.get(tab) === tab.path) continue
      notedPaths.set(tab, tab.path)
      addRecentFile(tab.path).catch(logError)
    }
  }),
)
