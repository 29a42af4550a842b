import { until } from '@vueuse/core'
import { computed, ref, watch } from 'vue'
import { menuChosen, publishMenu, type MenuEntry } from '@shared/bridge/commands'
import { call, isMac, onEvent } from '../../app/bridge'
import { allCommands, isEnabled, runCommand, shortcutsOf } from '../../app/commands'
import { inspectionStarted } from '../../app/inspection'
import { inTextField } from '../../app/shortcuts'
import { useWorkspace } from '../../app/workspace'

const menuEntries = (): MenuEntry[] =>
  allCommands().flatMap((command) =>
    command.menu
      ? {
          id: command.id,
          label: command.label,
          menu: command.menu.name,
          order: command.menu.order,
          submenu: command.menu.submenu,
          shortcut: shortcutsOf(command)[0],
          enabled: isEnabled(command),
          checked: command.checked?.(),
        }
      : [],
  )

/** Keeps the native menus in step with the command table. Call it once every feature is registered. */
export async function publishMenus(): Promise<void> {
  onEvent(menuChosen, ({ id }) => void runCommand(id))
  // Building menus takes the main process long enough to delay the first bytes.
  await until(() => inspectionStarted.value || !useWorkspace().tab).toBe(true)
  const editingText = ref(false)
  for (const event of isMac ? ['focusin', 'focusout', 'selectionchange'] : [])
    document.addEventListener(
      event,
      () => (editingText.value = inTextField() || getSelection()?.isCollapsed === false),
    )
  const menu = computed(() => ({ entries: menuEntries(), editingText: editingText.value }))
  // Most keystrokes change what the entries depend on, but not the entries.
  watch(
    () => JSON.stringify(menu.value),
    () => call(publishMenu, menu.value),
    { immediate: true },
  )
}
