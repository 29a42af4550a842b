import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cascadeFrom, keepWithin } from '../../../src/main/app/windows/placement'

const coordinate = fc.integer({ min: -5000, max: 5000 })
const rectangle = (minWidth: number, minHeight: number) =>
  fc.record({
    x: coordinate,
    y: coordinate,
    width: fc.integer({ min: minWidth, max: 5000 }),
    height: fc.integer({ min: minHeight, max: 5000 }),
  })

test('any window ends up inside the area, and then stays put', () => {
  fc.assert(
    fc.property(rectangle(-10, -10), rectangle(900, 600), (bounds, area) => {
      const kept = keepWithin(bounds, area)
      const margins = [
        kept.x - area.x,
        kept.y - area.y,
        area.x + area.width - kept.x - kept.width,
        area.y + area.height - kept.y - kept.height,
      ]
      expect(Math.min(...margins, kept.width - 900, kept.height - 600)).toBeGreaterThanOrEqual(0)
      expect(keepWithin(kept, area)).toEqual(kept)
    }),
    { seed: 1 },
  )
})

test('on a screen too small for it, the title bar stays in reach', () => {
  const area = { x: 10, y: 20, width: 800, height: 480 }
  expect(keepWithin({ x: 300, y: -300, width: 1280, height: 800 }, area)).toEqual({
    x: 10,
    y: 20,
    width: 900,
    height: 600,
  })
})

test('a further window steps aside, and starts over at the edge', () => {
  const area = { x: 0, y: 25, width: 1920, height: 1000 }
  expect(cascadeFrom({ x: 100, y: 220, width: 1280, height: 800 }, area)).toMatchObject({ x: 128, y: 25 })
})
