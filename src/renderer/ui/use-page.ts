import { computed, ref } from 'vue'
import { useLatest } from '../app/use-latest'

const pageLength = 32

export interface Page<Row> {
  /** For the `window` event of a VirtualList. */
  show(start: number, end: number): void
  rowAt(index: number): Row | undefined
  /** From the page, or else read by itself. */
  fetchRow(index: number): Promise<Row | undefined>
  error(): string | null
}

/** The rows in sight of a list that the main process holds. `identity` changes when the list is made anew. */
export function usePage<Row>(
  count: () => number,
  identity: () => string | number,
  read: (start: number, count: number, signal?: AbortSignal) => Promise<Row[]>,
): Page<Row> {
  const shown = ref({ start: 0, end: 0 })
  const start = computed(() => Math.floor(shown.value.start / pageLength) * pageLength)
  const end = computed(() => Math.min(count(), Math.ceil(shown.value.end / pageLength) * pageLength))
  const page = useLatest(
    () => (end.value > start.value ? `${start.value} ${end.value}` : null),
    async (signal) => ({
      start: start.value,
      rows: await read(start.value, end.value - start.value, signal),
    }),
    { resetOn: identity },
  )
  const rowAt = (index: number): Row | undefined => page.value?.rows[index - page.value.start]
  return {
    show: (start, end) => (shown.value = { start, end }),
    rowAt,
    fetchRow: async (index) => rowAt(index) ?? (await read(index, 1))[0],
    error: () => page.error,
  }
}
