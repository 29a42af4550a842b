import { editRefusal } from './editing'
import { features, type Command } from './features'
import { showError, showInfo } from './messages'
import { useWorkspace } from './workspace'

export const allCommands = (): Command[] => features.flatMap(({ commands }) => commands ?? [])

export const always = (): boolean => true
export const hasBytes = (): boolean => (useWorkspace().tab?.size ?? 0) > 0
export const hasSelection = (): boolean => Boolean(useWorkspace().view?.selection)

function refusalOf({ edits }: Command): string | null {
  const { view } = useWorkspace()
  return (edits && view && editRefusal(view)) || null
}

export const isEnabled = (command: Command): boolean =>
  !refusalOf(command) && (command.enabled?.() ?? useWorkspace().tab !== null)

export const fullLabel = ({ label, menu }: Command): string =>
  menu?.submenu ? `${menu.submenu} › ${label}` : label

export const shortcutsOf = (command: Command): string[] => [command.shortcut ?? []].flat()

/** Runs a command if it is enabled, and shows what it throws. */
export async function runCommand(id: string): Promise<void> {
  const command = allCommands().find((candidate) => candidate.id === id)
  try {
    if (!command) throw new Error(`There is no command ${id}.`)
    const refusal = refusalOf(command)
    if (refusal) showInfo(refusal)
    else if (isEnabled(command)) await command.run()
  } catch (error) {
    showError(error)
  }
}

/** Sorts by `orderOf`, leaves out what has no order, and starts a new group at each hundred. */
export function groupCommands(orderOf: (command: Command) => number | undefined): Command[][] {
  const placed = allCommands().flatMap((command) => {
    const order = orderOf(command)
    return order === undefined ? [] : [{ command, order }]
  })
  const groups = new Map<number, Command[]>()
  for (const { command, order } of placed.sort((a, b) => a.order - b.order)) {
    const group = Math.floor(order / 100)
    groups.set(group, [...(groups.get(group) ?? []), command])
  }
  return [...groups.values()]
}
