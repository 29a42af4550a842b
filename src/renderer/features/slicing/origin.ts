import type { WritableComputedRef } from 'vue'
import type { TabInfo } from '@shared/bridge/workspace'
import { useSetting } from '../../app/settings'
import { useWorkspace } from '../../app/workspace'

export const useAbsoluteOffsets = (): WritableComputedRef<boolean> =>
  useSetting<boolean>('slice.absoluteOffsets', false)

/** The tab that the active slice was cut from, while it is open in this window. */
export function activeParent(): TabInfo | undefined {
  const { tab, tabs } = useWorkspace()
  return tabs.find(({ id }) => id === tab?.origin?.parentId)
}
