import { useElementSize } from '@vueuse/core'
import { computed, reactive, type Ref } from 'vue'
import { readAlignedCells } from '@shared/bridge/compare'
import { hexDigits } from '@shared/display'
import { clamp, rangeEnd } from '@shared/range'
import type { AlignedCells } from '@shared/analysis/differences'
import { call } from '../../app/bridge'
import { useLatest, type Latest } from '../../app/use-latest'
import { preferences } from '../../grid/preferences'
import { useComparison } from './comparison'

export interface AlignedScroll {
  rowHeight: number
  rowLength: number
  offsetDigits: number
  visibleRows: number
  totalRows: number
  isMeasured: boolean
  topRow: number
  cells: Latest<AlignedCells>
  isInSight(cell: number): boolean
  reveal(cell: number): void
  onWheel(event: WheelEvent): void
  onKey(event: KeyboardEvent): void
}

/** The bundled font's advance, as a share of its size. */
const characterAspect = 0.6

/** The one scroll position of both sides, and the cells that it shows. */
export function useAlignedScroll(area: Readonly<Ref<HTMLElement | null>>): AlignedScroll {
  const comparison = useComparison()
  const { width, height } = useElementSize(area)
  const cellCount = computed(() => comparison.state?.cellCount ?? 0)
  const rowHeight = computed(() => Math.round(preferences.fontSize * 1.55))
  const offsetDigits = computed(() => {
    const ends = Object.values(comparison.state?.sides ?? {}).map((side) => rangeEnd(side))
    return Math.max(6, hexDigits(Math.max(0, ...ends)).length)
  })
  const rowLength = computed(() => {
    const characters = (width.value / 2 - 12) / Math.ceil(preferences.fontSize * characterAspect)
    return [32, 16, 8].find((length) => offsetDigits.value + 3 + 4 * length <= characters) ?? 4
  })
  const visibleRows = computed(() => Math.max(1, Math.floor(height.value / rowHeight.value)))
  const totalRows = computed(() => Math.ceil(cellCount.value / rowLength.value))
  const withinRows = (row: number): number => clamp(row, 0, Math.max(0, totalRows.value - visibleRows.value))
  const topRow = computed({
    get: () => withinRows(Math.floor(comparison.topCell / rowLength.value)),
    set: (row) => (comparison.topCell = withinRows(row) * rowLength.value),
  })
  const start = computed(() => topRow.value * rowLength.value)
  const count = computed(() =>
    Math.min((visibleRows.value + 1) * rowLength.value, cellCount.value - start.value),
  )
  const cells = useLatest(
    () => (count.value > 0 ? `${start.value} ${count.value}` : null),
    (signal) => call(readAlignedCells, { start: start.value, count: count.value }, { signal }),
    { resetOn: () => `${comparison.progress.runCount} ${rowLength.value}` },
  )

  const isInSight = (cell: number): boolean =>
    cell >= start.value && cell < start.value + visibleRows.value * rowLength.value

  /** Sets the cell and not the row, which is kept within the rows known so far while more may come. */
  function reveal(cell: number): void {
    const rowsAbove = Math.floor(visibleRows.value / 3)
    if (!isInSight(cell)) comparison.topCell = Math.max(0, cell - rowsAbove * rowLength.value)
  }

  let sparePixels = 0
  function onWheel({ deltaY, ctrlKey }: WheelEvent): void {
    if (ctrlKey) return
    const rows = Math.trunc((sparePixels + deltaY) / rowHeight.value)
    sparePixels += deltaY - rows * rowHeight.value
    topRow.value += rows
  }

  function onKey(event: KeyboardEvent): void {
    const [page, all] = [visibleRows.value, totalRows.value]
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -page,
      PageDown: page,
      Home: -all,
      End: all,
    }
    if (!(event.key in steps) || event.altKey || (event.ctrlKey && event.key.startsWith('Page'))) return
    event.preventDefault()
    topRow.value += steps[event.key]
  }

  const isMeasured = computed(() => height.value > 0)
  const measures = { isMeasured, rowHeight, rowLength, offsetDigits, visibleRows, totalRows, topRow }
  return reactive({ ...measures, cells, isInSight, reveal, onWheel, onKey })
}
