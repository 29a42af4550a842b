import { PanelBottom, PanelLeft, PanelRight } from '@lucide/vue'
import { watch } from 'vue'
import { allCommands, always } from '../app/commands'
import { panelsOf, type Command, type Feature } from '../app/features'
import { useLayout } from '../app/layout'
import { dismiss, messages } from '../app/messages'
import { useSetting } from '../app/settings'
import { tasks } from '../app/tasks'
import { useWorkspace } from '../app/workspace'
import { focusNextPane } from './focus'

/** A command for each bottom panel whose feature has not given its own. */
export const panelCommands = (): Command[] =>
  panelsOf('bottomPanels')
    .map(({ id, title, order }): Command => ({
      id: `panel.${id}`,
      label: title,
      menu: { name: 'View', order: 300 + order },
      run: () => useLayout().showPanel(id),
    }))
    .filter(({ id }) => !allCommands().some((command) => command.id === id))

export default function shell(): Feature {
  const layout = useLayout()
  const workspace = useWorkspace()
  const theme = useSetting<string>('theme', 'system')
  let lastPanel: string | null = null
  watch(
    () => layout.bottomPanel,
    (id) => (lastPanel = id ?? lastPanel),
  )

  function stepTab(step: 1 | -1): Promise<void> {
    const { tabs, frontId } = workspace
    return workspace.activate(
      tabs[(tabs.findIndex(({ id }) => id === frontId) + step + tabs.length) % tabs.length].id,
    )
  }
  const hasOtherTabs = (): boolean => workspace.tabs.length > 1

  const themes = Object.entries({ system: 'Follow the System', light: 'Light', dark: 'Dark' }).map(
    ([id, label], index): Command => ({
      id: `view.theme.${id}`,
      label,
      menu: { name: 'View', submenu: 'Theme', order: 460 + index },
      enabled: always,
      checked: () => theme.value === id,
      run: () => (theme.value = id),
    }),
  )

  return {
    commands: [
      {
        id: 'view.left',
        label: 'Structure Pane',
        shortcut: 'CmdOrCtrl+B',
        menu: { name: 'View', order: 200 },
        toolbar: { icon: PanelLeft, order: 500 },
        checked: () => layout.showsLeft,
        run: () => (layout.showsLeft = !layout.showsLeft),
      },
      {
        id: 'view.bottom',
        label: 'Tools Pane',
        shortcut: 'CmdOrCtrl+J',
        menu: { name: 'View', order: 210 },
        toolbar: { icon: PanelBottom, order: 510 },
        checked: () => layout.bottomPanel !== null,
        run: () =>
          layout.bottomPanel
            ? layout.closePanel()
            : layout.showPanel(lastPanel ?? panelsOf('bottomPanels')[0].id),
      },
      {
        id: 'view.right',
        label: 'Preview Pane',
        shortcut: 'CmdOrCtrl+Shift+B',
        menu: { name: 'View', order: 220 },
        toolbar: { icon: PanelRight, order: 520 },
        checked: () => layout.showsRight,
        run: () => (layout.showsRight = !layout.showsRight),
      },
      ...themes,
      {
        id: 'view.dismiss',
        label: 'Dismiss Messages',
        shortcut: 'Shift+Esc',
        menu: { name: 'View', order: 600 },
        enabled: () => messages.length > 0,
        run: () => [...messages].forEach(dismiss),
      },
      {
        id: 'tools.cancel',
        label: 'Cancel Running Work',
        shortcut: 'CmdOrCtrl+.',
        menu: { name: 'Tools', order: 900 },
        enabled: () => tasks.length > 0,
        run: () => tasks.forEach((task) => task.cancel()),
      },
      {
        id: 'window.nextTab',
        label: 'Next Tab',
        shortcut: ['Ctrl+Tab', 'Ctrl+PageDown'],
        menu: { name: 'Window', order: 100 },
        enabled: hasOtherTabs,
        run: () => stepTab(1),
      },
      {
        id: 'window.previousTab',
        label: 'Previous Tab',
        shortcut: ['Ctrl+Shift+Tab', 'Ctrl+PageUp'],
        menu: { name: 'Window', order: 110 },
        enabled: hasOtherTabs,
        run: () => stepTab(-1),
      },
      {
        id: 'window.nextPane',
        label: 'Next Pane',
        shortcut: 'F6',
        menu: { name: 'Window', order: 120 },
        run: () => focusNextPane(1),
      },
      {
        id: 'window.previousPane',
        label: 'Previous Pane',
        shortcut: 'Shift+F6',
        menu: { name: 'Window', order: 130 },
        run: () => focusNextPane(-1),
      },
    ],
  }
}
