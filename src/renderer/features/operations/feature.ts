import { defineAsyncComponent, type Component } from 'vue'
import { findEdit } from '@shared/bridge/operations'
import { formatCount, formatSize } from '@shared/display'
import type { Direction } from '@shared/range'
import { call } from '../../app/bridge'
import { hasBytes } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { dismiss, showInfo, showMessage, type ShownMessage } from '../../app/messages'
import { useWorkspace } from '../../app/workspace'

function dialogCommand(id: string, label: string, order: number, load: () => Promise<Component>): Command {
  const dialog = defineAsyncComponent(load)
  return {
    id,
    label,
    menu: { name: 'Edit', order: 400 + order },
    gridMenuOrder: 300 + order,
    edits: true,
    enabled: hasBytes,
    run: () => useLayout().openDialog(dialog),
  }
}

let lastStop: ShownMessage | undefined

/** Says where a step has led, in place of what the step before it said. */
function announceStop(text: string): void {
  if (lastStop) dismiss(lastStop)
  showMessage((lastStop = { severity: 'info', text }))
}

async function stepToEdit(direction: Direction): Promise<void> {
  const { tab, view } = useWorkspace().active()
  const offset = view.start
  const stop = await call(findEdit, { id: tab.id, offset, direction })
  if (!stop) return showInfo(`${tab.name} has no edits to go to.`)
  view.select({ offset: stop.offset, length: stop.length })
  const what = stop.length > 0 ? `${formatSize(stop.length)} changed` : 'bytes removed or moved'
  const place = view.addresses.format(stop.offset)
  announceStop(`Edit ${formatCount(stop.number)} of ${formatCount(stop.total)}: ${what} at ${place}`)
}

export default (): Feature => ({
  commands: [
    dialogCommand('edit.fill', 'Fill…', 0, () => import('./FillDialog.vue')),
    {
      ...dialogCommand('edit.insertBytes', 'Insert Bytes…', 10, () => import('./InsertDialog.vue')),
      enabled: undefined,
    },
    {
      ...dialogCommand('edit.resize', 'Resize…', 20, () => import('./ResizeDialog.vue')),
      enabled: undefined,
      gridMenuOrder: undefined,
    },
    dialogCommand('edit.combine', 'XOR, AND, OR or Add…', 30, () => import('./CombineDialog.vue')),
    dialogCommand('edit.swap', 'Swap Byte Order…', 40, () => import('./SwapDialog.vue')),
    {
      id: 'go.nextEdit',
      label: 'Next Edit',
      shortcut: 'Alt+F5',
      menu: { name: 'Go', order: 300 },
      run: () => stepToEdit('next'),
    },
    {
      id: 'go.previousEdit',
      label: 'Previous Edit',
      shortcut: 'Shift+Alt+F5',
      menu: { name: 'Go', order: 310 },
      run: () => stepToEdit('previous'),
    },
  ],
})
