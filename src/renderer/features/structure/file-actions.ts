import { formatSize } from '@shared/display'
import type { Action } from '@shared/structure'
import { useInspection } from '../../app/inspection'
import { showInfo } from '../../app/messages'
import { useWorkspace } from '../../app/workspace'

/** Performs an action on the whole file and says what came of it, since its edits are mostly out of sight. */
export async function performOnFile(action: Action): Promise<void> {
  const workspace = useWorkspace()
  const { id, size, version } = workspace.active().tab
  await useInspection().perform(action)
  const after = workspace.tabs.find((tab) => tab.id === id)
  if (action.kind !== 'change' || !after) return
  const growth = after.size - size
  const outcome = growth
    ? `${formatSize(Math.abs(growth))} ${growth > 0 ? 'added' : 'removed'}`
    : after.version === version
      ? 'nothing to change'
      : 'done'
  showInfo(`${action.label}: ${outcome}.`)
}
