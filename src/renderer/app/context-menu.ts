import { shallowRef } from 'vue'
import { groupCommands, isEnabled, runCommand } from './commands'
import { shortcutLabel } from './shortcuts'

export interface MenuChoice {
  label: string
  run(): unknown
  enabled?: boolean
  keys?: string
}

export const contextMenu = shallowRef<{
  x: number
  y: number
  groups: MenuChoice[][]
  opener: Element | null
} | null>(null)

export function openContextMenu({ x, y }: { x: number; y: number }, groups: MenuChoice[][]): void {
  contextMenu.value = {
    x,
    y,
    groups: groups.filter((group) => group.length > 0),
    opener: document.activeElement,
  }
}

export const commandChoices = (place: 'gridMenuOrder' | 'tabMenuOrder'): MenuChoice[][] =>
  groupCommands((command) => command[place]).map((group) =>
    group.map((command) => ({
      label: command.label,
      enabled: isEnabled(command),
      keys: shortcutLabel(command),
      run: () => runCommand(command.id),
    })),
  )
