import { keysLabel, matchesShortcut } from '@shared/shortcut'
import { isMac } from './bridge'
import { allCommands, isEnabled, runCommand, shortcutsOf } from './commands'
import type { Command } from './features'
import { inTurn } from './input-queue'
import { useLayout } from './layout'

export const shortcutLabel = (command: Command): string => keysLabel(shortcutsOf(command)[0] ?? '', isMac)

const textFields =
  '.code-editor, textarea:not(.grid-input), input:not([type=checkbox], [type=radio], [type=range])'

export const inTextField = (): boolean => document.activeElement?.matches(textFields) ?? false

const hasTextSelected = (): boolean =>
  !document.activeElement?.matches('.grid-input') && getSelection()?.isCollapsed === false

export function handleShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.isComposing || event.getModifierState('AltGraph') || useLayout().dialog)
    return
  const command = allCommands().find((candidate) =>
    shortcutsOf(candidate).some((keys) => matchesShortcut(keys, event, isMac)),
  )
  if (!command) return
  if (command.yieldsToTextFields && (inTextField() || (command.id === 'edit.copy' && hasTextSelected())))
    return
  if (isEnabled(command)) event.preventDefault()
  inTurn(() => runCommand(command.id))
}
