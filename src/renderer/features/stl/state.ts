import { computed, ref } from 'vue'
import type { MeshSummary } from '@shared/mesh'
import { useInspection } from '../../app/inspection'
import { useWorkspace } from '../../app/workspace'

const enlargedTab = ref<number | null>(null)

export const isStl = (): boolean => useInspection().identity?.parser === 'stl'

/** Whether the active tab shows its model across the window. */
export const enlarged = computed({
  get: () => enlargedTab.value === useWorkspace().tab?.id && isStl(),
  set: (value) => (enlargedTab.value = value ? (useWorkspace().tab?.id ?? null) : null),
})

export function meshSummary(): MeshSummary | null {
  const { report } = useInspection()
  return report?.identity.parser === 'stl' ? (report.summary as MeshSummary) : null
}
