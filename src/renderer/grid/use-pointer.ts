import { onScopeDispose, type Ref } from 'vue'
import { clamp, rangeContains } from '@shared/range'
import type { DocumentView } from '../app/document'
import type { Column, GridLayout } from './grid-layout'
import { anchorOf } from './movement'
import type { Scroll } from './use-scroll'

export interface Pointer {
  offsetAt(event: MouseEvent): number
  listeners: Record<'pointerdown' | 'pointermove' | 'lostpointercapture', (event: PointerEvent) => void>
}

/** Clicking and dragging over the rows. A drag past the top or bottom scrolls, faster the further it goes. */
export function usePointer(
  view: DocumentView,
  area: Readonly<Ref<HTMLElement | null>>,
  layout: Ref<GridLayout>,
  scroll: Scroll,
): Pointer {
  let drag: { from: number; latest: MouseEvent; moved: boolean } | null = null
  let frame = 0

  const bounds = (): DOMRect => area.value?.getBoundingClientRect() ?? new DOMRect()
  const columnAt = (event: MouseEvent): Column => layout.value.columnAt(event.clientX - bounds().left)

  function offsetAt(event: MouseEvent, column = columnAt(event)): number {
    const { left, top, height } = bounds()
    const y = clamp(event.clientY - top, 0, height - 1) + scroll.pixels.value
    const row = scroll.topRow.value + Math.floor(y / layout.value.rowHeight)
    return Math.min(
      view.size,
      row * layout.value.bytesPerRow + layout.value.indexAt(column, event.clientX - left),
    )
  }

  /** Takes in the bytes at both ends. It does not reveal the cursor, which would fight the drag's own scrolling. */
  function extend(): void {
    if (!drag) return
    const to = offsetAt(drag.latest, view.column)
    if (!(drag.moved ||= to !== drag.from)) return
    const offset = Math.min(drag.from, to)
    const end = Math.min(view.size, Math.max(drag.from, to) + 1)
    view.cursor = to < drag.from ? offset : end
    view.selection = end > offset ? { offset, length: end - offset } : null
  }

  function autoscroll(): void {
    if (!drag) return
    const { top, bottom } = bounds()
    const beyond = drag.latest.clientY - clamp(drag.latest.clientY, top, bottom)
    if (beyond !== 0) {
      scroll.scrollBy((beyond * (1 + Math.abs(beyond) / 40)) / 3)
      extend()
    }
    frame = requestAnimationFrame(autoscroll)
  }

  function pointerdown(event: PointerEvent): void {
    const offset = offsetAt(event)
    if (event.button !== 0) {
      if (event.button === 2 && !(view.selection && rangeContains(view.selection, offset))) view.place(offset)
      return
    }
    view.column = columnAt(event)
    const anchor = anchorOf(view)
    const from = !event.shiftKey ? offset : anchor > view.cursor ? anchor - 1 : anchor
    drag = { from, latest: event, moved: event.shiftKey }
    const { topOffset } = view
    const pixels = scroll.pixels.value
    view.place(offset)
    // The row under the pointer must not slide away, even if it is only half in sight.
    view.topOffset = topOffset
    scroll.pixels.value = pixels
    extend()
    area.value?.setPointerCapture(event.pointerId)
    autoscroll()
  }

  function pointermove(event: PointerEvent): void {
    if (drag) drag.latest = event
    extend()
  }

  function endDrag(): void {
    drag = null
    cancelAnimationFrame(frame)
  }
  onScopeDispose(endDrag)

  return { offsetAt, listeners: { pointerdown, pointermove, lostpointercapture: endDrag } }
}
