import { watchThrottled } from '@vueuse/core'
import { watch } from 'vue'
import { recallPlace, rememberPlace, type Place } from '@shared/bridge/saving'
import { call } from '../../app/bridge'
import { useWorkspace } from '../../app/workspace'

const reportIntervalMs = 400

/** Leaves the user's place in each document with the main process, and takes it up again after a crash. */
export function keepPlaces(): void {
  const workspace = useWorkspace()
  const recalled = new Set<number>()

  async function recall(id: number): Promise<void> {
    const place = await call(recallPlace, { id })
    const view = workspace.viewOf(id)
    if (!place || !view || view.cursor > 0 || view.topOffset > 0) return
    Object.assign(view, place).fitTo(view.size)
  }

  function present(): { id: number; place: Place } | null {
    const { tab, view } = workspace
    if (!tab || !view) return null
    return {
      id: tab.id,
      place: { cursor: view.cursor, selection: view.selection, topOffset: Math.floor(view.topOffset) },
    }
  }

  // Either call fails only for a tab that has just been closed.
  watch(
    () => workspace.tab?.id,
    (id) => {
      if (id === undefined || recalled.has(id)) return
      recalled.add(id)
      recall(id).catch(() => undefined)
    },
    { immediate: true },
  )
  watchThrottled(present, (now) => now && call(rememberPlace, now).catch(() => undefined), {
    throttle: reportIntervalMs,
  })
}
