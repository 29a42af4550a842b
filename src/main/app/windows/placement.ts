import type { Rectangle } from 'electron'
import { clamp } from '@shared/range'

export const defaultSize = { width: 1280, height: 800 }
export const minimumSize = { width: 900, height: 600 }

const cascadeStep = 28

/** Moves and shrinks a window until it lies within a display's work area. The title bar always does. */
export function keepWithin(bounds: Rectangle, area: Rectangle): Rectangle {
  const width = Math.max(minimumSize.width, Math.min(bounds.width, area.width))
  const height = Math.max(minimumSize.height, Math.min(bounds.height, area.height))
  return {
    x: clamp(bounds.x, area.x, Math.max(area.x, area.x + area.width - width)),
    y: clamp(bounds.y, area.y, Math.max(area.y, area.y + area.height - height)),
    width,
    height,
  }
}

export const centredIn = (area: Rectangle): Rectangle => ({
  x: area.x + Math.round((area.width - defaultSize.width) / 2),
  y: area.y + Math.round((area.height - defaultSize.height) / 2),
  ...defaultSize,
})

/** A step down and right of another window, starting over at the edge of the area. */
export function cascadeFrom({ x, y, width, height }: Rectangle, area: Rectangle): Rectangle {
  return {
    x: x + cascadeStep + width > area.x + area.width ? area.x : x + cascadeStep,
    y: y + cascadeStep + height > area.y + area.height ? area.y : y + cascadeStep,
    width,
    height,
  }
}
