import { computed, ref, watch, type ComputedRef, type Ref, type WritableComputedRef } from 'vue'
import { clamp } from '@shared/range'

export interface RowWindow {
  /** The scroll position, in rows. */
  top: WritableComputedRef<number>
  /** How many whole rows fit. */
  visible: ComputedRef<number>
  /** The rows to draw. */
  start: ComputedRef<number>
  end: ComputedRef<number>
  reveal(index: number): void
}

/** Scrolls `count` rows through a place that has `room` for so many, which is 0 until it is measured. */
export function useRowWindow(count: () => number, room: () => number, current: Ref<number>): RowWindow {
  const wantedTop = ref(0)
  const visible = computed(() => Math.max(1, Math.floor(room())))
  const withinList = (row: number): number => clamp(row, 0, Math.max(0, count() - visible.value))
  const top = computed({
    get: () => withinList(wantedTop.value),
    set: (row) => (wantedTop.value = withinList(row)),
  })
  const start = computed(() => Math.floor(top.value))
  const end = computed(() => Math.min(count(), start.value + visible.value + 2))

  function reveal(index: number): void {
    if (index >= 0 && room() > 0) top.value = clamp(top.value, index - visible.value + 1, index)
  }

  watch(
    () => room() > 0,
    () => reveal(current.value),
  )
  // The current row stays in sight when the list loses height, unless the user had scrolled away from it.
  watch(visible, (_rows, before) => {
    if (current.value >= start.value && current.value <= top.value + before) reveal(current.value)
  })

  return { top, visible, start, end, reveal }
}
