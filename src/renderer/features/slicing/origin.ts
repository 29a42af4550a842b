import type { WritableComputedRef } from 'vue'
import type { TabInfo } from '@shared/bridge/workspace'
import { useSetting } from '../../app/settings'
import { useWorkspace } from '../../app/workspace'

export const useAbsoluteOffsets = (): WritableComputedRef<boolean> =>
  useSetting<boolean>('slice.absoluteOffsets', false)

/** The tab that a slice was cut from, while it is open in this window. */
export const parentOf = (tab: TabInfo | null): TabInfo | undefined =>
  useWorkspace().documentOf(tab?.origin?.parentId ?? null)?.tab
