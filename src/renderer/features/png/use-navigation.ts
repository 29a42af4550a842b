import { useEventListener } from '@vueuse/core'
import type { Ref } from 'vue'
import { clamp } from '@shared/range'
import type { Point, Viewport } from './viewport'

const arrows: Record<string, Point | undefined> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
}

/** Zooms and pans by pointer and keyboard, and moves `probe`, the pixel whose value is shown. */
export function useNavigation(
  surface: Readonly<Ref<HTMLElement | null>>,
  viewport: Viewport,
  probe: Ref<Point | null>,
): void {
  let dragged: Point | null = null

  function pointOf({ clientX, clientY, currentTarget }: MouseEvent): Point {
    const { left, top } = (currentTarget as Element).getBoundingClientRect()
    return { x: clientX - left, y: clientY - top }
  }

  function moveProbe(direction: Point, far: boolean): void {
    const { visible, picture, scale } = viewport
    const distance = far ? Math.ceil(64 / scale) : 1
    const along = (axis: keyof Point, side: 'width' | 'height'): number =>
      probe.value
        ? clamp(probe.value[axis] + direction[axis] * distance, 0, picture[side] - 1)
        : visible[axis] + Math.floor(visible[side] / 2)
    probe.value = { x: along('x', 'width'), y: along('y', 'height') }
    viewport.reveal(probe.value)
  }

  useEventListener(surface, 'pointerdown', (event) => {
    if (event.button !== 0) return
    dragged = pointOf(event)
    surface.value?.setPointerCapture(event.pointerId)
  })
  useEventListener(surface, 'lostpointercapture', () => (dragged = null))
  useEventListener(surface, 'pointermove', (event) => {
    const point = pointOf(event)
    if (dragged) viewport.panBy(point.x - dragged.x, point.y - dragged.y)
    dragged &&= point
    probe.value = viewport.pixelAt(point)
  })
  useEventListener(surface, ['pointerleave', 'blur'], () => (probe.value = null))
  useEventListener(surface, 'dblclick', (event) => {
    if (viewport.fitted) viewport.zoomTo(viewport.scale < 1 ? 1 : viewport.scale * 2, pointOf(event))
    else viewport.fit()
  })
  useEventListener(
    surface,
    'wheel',
    (event) => {
      event.preventDefault()
      // A pinch arrives as small turns of the wheel with Ctrl held.
      viewport.zoomTo(
        viewport.scale * 2 ** clamp(-event.deltaY / (event.ctrlKey ? 80 : 300), -1, 1),
        pointOf(event),
      )
    },
    { passive: false },
  )
  useEventListener(surface, 'keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const direction = arrows[event.key]
    if (direction) moveProbe(direction, event.shiftKey)
    else if (event.key === '+' || event.key === '=') viewport.zoomStep(1)
    else if (event.key === '-') viewport.zoomStep(-1)
    else if (event.key === '0') viewport.fit()
    else if (event.key === '1') viewport.zoomTo(1)
    else return
    if (probe.value) viewport.reveal(probe.value)
    event.preventDefault()
  })
}
