import { defineStore } from 'pinia'
import { markRaw, nextTick, ref, shallowRef, watch, type Component } from 'vue'
import { useSetting } from './settings'
import { useWorkspace } from './workspace'

/** Which panes and which dialog are open. */
export const useLayout = defineStore('layout', () => {
  const bottomPanel = ref<string | null>(null)
  /** Grows each time a bottom panel is asked for. A panel may watch it to take the focus. */
  const panelRequestCount = ref(0)
  const dialog = shallowRef<{ component: Component; props: object } | null>(null)

  // A drop or a second launch can bring another tab to the front, and the dialog must not act on that one.
  watch(
    () => useWorkspace().view,
    (_view, before) => before !== null && (dialog.value = null),
    { flush: 'sync' },
  )

  return {
    bottomPanel,
    panelRequestCount,
    dialog,
    showsLeft: useSetting<boolean>('layout.showsLeft', true),
    showsRight: useSetting<boolean>('layout.showsRight', true),
    showPanel(id: string): void {
      bottomPanel.value = id
      panelRequestCount.value++
    },
    closePanel(): void {
      bottomPanel.value = null
      useWorkspace().focusGrid()
    },
    /** Shows a component whose root is an AppDialog. */
    openDialog(component: Component, props: object = {}): void {
      dialog.value = { component: markRaw(component), props }
    },
    async closeDialog(): Promise<void> {
      if (!dialog.value) return
      dialog.value = null
      await nextTick()
      if (!dialog.value) useWorkspace().focusGrid()
    },
  }
})
