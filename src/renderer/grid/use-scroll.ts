import { computed, ref, watch, watchEffect, type ComputedRef, type Ref, type WritableComputedRef } from 'vue'
import { clamp } from '@shared/range'
import type { DocumentView } from '../app/document'
import type { GridLayout } from './grid-layout'

export interface Scroll {
  topRow: WritableComputedRef<number>
  /** How far the top row is scrolled out of sight. It is kept apart, as a fraction of a huge row number would be lost. */
  pixels: Ref<number>
  totalRows: ComputedRef<number>
  /** Whole rows. */
  visibleRows: ComputedRef<number>
  scrollBy(distance: number): void
}

export function useScroll(view: DocumentView, layout: Ref<GridLayout>, height: Ref<number>): Scroll {
  const rowOf = (offset: number): number => Math.floor(offset / layout.value.bytesPerRow)
  // The place after the last byte needs a row too.
  const totalRows = computed(() => rowOf(view.size) + 1)
  const visibleRows = computed(() => Math.max(1, Math.floor(height.value / layout.value.rowHeight)))
  const lastTop = computed(() => Math.max(0, totalRows.value - visibleRows.value))
  const pixels = ref(0)
  const topRow = computed({
    get: () => Math.min(rowOf(view.topOffset), lastTop.value),
    set(row) {
      view.topOffset = clamp(row, 0, lastTop.value) * layout.value.bytesPerRow
      pixels.value = 0
    },
  })

  function scrollBy(distance: number): void {
    const total = pixels.value + distance
    const rows = Math.floor(total / layout.value.rowHeight)
    const wanted = topRow.value + rows
    topRow.value = wanted
    if (wanted >= 0 && wanted < lastTop.value) pixels.value = total - rows * layout.value.rowHeight
  }

  function revealCursor(): void {
    const row = rowOf(view.cursor)
    const nearest = clamp(topRow.value, row - visibleRows.value + 1, row)
    const farAway = Math.abs(nearest - topRow.value) > 2
    if (farAway) topRow.value = row - Math.floor(visibleRows.value / 3)
    else if (nearest !== topRow.value || row === topRow.value) topRow.value = nearest
  }
  watch(() => view.revealCount, revealCursor, { flush: 'sync' })
  watchEffect(() => (view.visibleLength = visibleRows.value * layout.value.bytesPerRow))

  // A cursor that was in sight stays there when the window or a pane changes size.
  watch([() => layout.value.bytesPerRow, visibleRows], (_now, [bytesPerRow, rows]) => {
    const intoView = Math.floor(view.cursor / bytesPerRow) - Math.floor(view.topOffset / bytesPerRow)
    if (rows > 1 && intoView >= 0 && intoView < rows) revealCursor()
  })

  return { topRow, pixels, totalRows, visibleRows, scrollBy }
}
