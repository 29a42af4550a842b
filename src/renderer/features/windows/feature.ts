import { defineAsyncComponent, watch } from 'vue'
import { call, isMac, onEvent } from '../../app/bridge'
import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { showError } from '../../app/messages'
import { tasks } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'
import { publishMenus } from './native-menus'
import * as calls from '@shared/bridge/windows'

/** The task that is furthest behind stands for all, in whole percents. */
function overallProgress(): number | 'none' | 'unknown' {
  const fractions = tasks.flatMap(({ fraction }) => fraction ?? [])
  if (fractions.length > 0) return Math.round(100 * Math.min(...fractions)) / 100
  return tasks.length > 0 ? 'unknown' : 'none'
}

function moveTab(): Promise<void> {
  const { tab, view } = useWorkspace().active()
  const { cursor, selection, topOffset, mode, column, encoding } = view
  const place = { cursor, selection, topOffset: Math.floor(topOffset), mode, column, encoding }
  return call(calls.moveTabToNewWindow, { id: tab.id, place })
}

export default function setup(): Feature {
  const workspace = useWorkspace()
  addEventListener('error', (event) => event.error && showError(event.error))
  watch(overallProgress, (progress) => call(calls.showProgress, { progress }))
  onEvent(calls.tabArrived, ({ id, place }) => Object.assign(workspace.documentOf(id)?.view ?? {}, place))
  // By then the other features have been registered too.
  queueMicrotask(() => {
    void publishMenus()
    void call(calls.announceFeatures, {})
  })

  return {
    commands: [
      {
        id: 'window.new',
        label: 'New Window',
        shortcut: 'CmdOrCtrl+Shift+N',
        menu: { name: 'File', order: 110 },
        enabled: always,
        run: () => call(calls.newWindow, {}),
      },
      {
        id: 'window.close',
        label: 'Close Window',
        shortcut: 'CmdOrCtrl+Shift+W',
        menu: { name: 'File', order: 900 },
        enabled: always,
        run: () => call(calls.closeWindow, {}),
      },
      {
        id: 'file.quit',
        label: window.bytescope.platform === 'win32' ? 'Exit' : 'Quit',
        shortcut: window.bytescope.platform === 'win32' ? [] : 'CmdOrCtrl+Q',
        menu: { name: 'File', order: 910 },
        enabled: always,
        run: () => call(calls.quit, {}),
      },
      {
        id: 'view.fullScreen',
        label: 'Toggle Full Screen',
        shortcut: isMac ? [] : 'F11',
        menu: { name: 'View', order: 990 },
        enabled: always,
        run: () => call(calls.toggleFullScreen, {}),
      },
      {
        id: 'window.moveTab',
        label: 'Move Tab to New Window',
        menu: { name: 'Window', order: 200 },
        tabMenuOrder: 200,
        enabled: () => workspace.tabs.length > 1,
        run: moveTab,
      },
      {
        id: 'help.log',
        label: 'Show Error Log',
        menu: { name: 'Help', order: 200 },
        enabled: always,
        run: () => call(calls.showLog, {}),
      },
      {
        id: 'help.about',
        label: 'About Bytescope',
        menu: { name: 'Help', order: 300 },
        enabled: always,
        run: async () =>
          useLayout().openDialog(
            defineAsyncComponent(() => import('./AboutDialog.vue')),
            { about: await call(calls.getAbout, {}) },
          ),
      },
    ],
  }
}
