import { computed, ref, watch } from 'vue'
import { menuChosen, publishMenu, type MenuEntry } from '@shared/bridge/commands'
import { call, isMac, onEvent } from '../app/bridge'
import { allCommands, isEnabled, runCommand, shortcutsOf } from '../app/commands'
import { isTextField } from './text-focus'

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
export function publishMenus(): void {
  const editingText = ref(false)
  if (isMac) {
    addEventListener('focusin', (event) => (editingText.value = isTextField(event.target)))
    addEventListener('focusout', () => (editingText.value = false))
  }
  const menu = computed(() => ({ entries: menuEntries(), editingText: editingText.value }))
  // Most keystrokes change what the entries depend on, but not the entries.
  watch(
    () => JSON.stringify(menu.value),
    () => call(publishMenu, menu.value),
    { immediate: true },
  )
  onEvent(menuChosen, ({ id }) => void runCommand(id))
}
