import { computed, watch, type ComputedRef } from 'vue'
import { useWorkspace } from '../../app/workspace'

/** One value for each tab, made when it is first active and stopped when it closes. Call this in a store. */
export function perTab<Value extends { stop(): void }>(
  make: (id: number) => Value,
): ComputedRef<Value | null> {
  const workspace = useWorkspace()
  const values = new Map<number, Value>()
  watch(
    () => workspace.tabs.length,
    () => {
      for (const [id, value] of values) {
        if (workspace.tabs.some((tab) => tab.id === id)) continue
        value.stop()
        values.delete(id)
      }
    },
  )
  return computed(() => {
    const id = workspace.tab?.id
    if (id === undefined) return null
    if (!values.has(id)) values.set(id, make(id))
    return values.get(id) ?? null
  })
}
