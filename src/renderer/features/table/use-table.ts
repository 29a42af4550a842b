import { computed, reactive, ref, shallowRef, watch } from 'vue'
import {
  arrangeTable,
  countRecords,
  describeTable,
  readRows,
  rowsAtOnce,
  type RowPage,
} from '@shared/bridge/table'
import { Columns, type Column, type Row, type Sort, type TableRef, type TableSize } from '@shared/table'
import { call } from '../../app/bridge'
import type { OpenDocument } from '../../app/document'
import { runTask } from '../../app/tasks'
import { useLatest } from '../../app/use-latest'
import { tableStateOf } from './state'

/** Rows are read in whole blocks, with one to spare on each side, so that most scrolling reads nothing. */
const block = 16

export interface LiveTable {
  /** The arguments that name it on the bridge. */
  readonly subject: { id: number; parser: string; table: TableRef }
  /** Null until it has been read. */
  readonly names: string[] | null
  readonly columns: Column[]
  readonly isCut: boolean
  /** Of all its records. */
  readonly size: TableSize
  /** Of the rows on show. While another order is being made, these are still the last one's. */
  readonly order: string | null
  readonly sort: Sort | null
  readonly isFiltered: boolean
  readonly count: number
  /** Changes when the user asks for another order and has got it, but not when an edit moves rows. */
  readonly arrangement: string
  /** What is being done to the order, and how far that is, from 0 to 1. */
  readonly work: { label: string; fraction: number } | null
  readonly isBusy: boolean
  readonly error: string | null
  /** Why the rows are not sorted or filtered as was asked. */
  readonly arrangeError: string | null
  show(start: number, end: number): void
  rowAt(row: number): Row | undefined
  /** From those in sight if they are up to date, or else read by itself. */
  fetchRow(row: number): Promise<Row | undefined>
  retry(): void
}

/** One table of a document, kept in step with its edits and with the sort and filter of its state. */
export function useTable(document: OpenDocument, parser: string, { path, run }: TableRef): LiveTable {
  const state = tableStateOf(document)
  const subject = { id: document.id, parser, table: { path, run } }
  const attempt = ref(0)
  const stamp = computed(() => `${document.stamp} ${attempt.value}`)

  const size = shallowRef<TableSize>({ total: 0, growing: false })
  /** After an edit the count starts again, and the rows that it has yet to reach stay in place meanwhile. */
  function resize({ total, growing }: TableSize): void {
    size.value = { total: growing ? Math.max(total, size.value.total) : total, growing }
  }

  const head = useLatest(
    () => stamp.value,
    async (signal) => {
      const found = await runTask('Reading records', describeTable, subject, { signal })
      resize(found)
      return found
    },
    { delayMs: 60 },
  )
  const counting = useLatest(
    () => (head.value && !head.loading ? stamp.value : null),
    async (signal) => {
      while (size.value.growing) resize(await call(countRecords, subject, { signal }))
    },
  )

  const fraction = ref(0)
  const asked = computed(() =>
    state.sort || state.filter.length > 0 ? JSON.stringify([state.sort, state.filter]) : null,
  )
  const label = computed(() => (state.sort ? 'Sorting' : 'Filtering'))
  const arranged = useLatest(
    () => asked.value && `${stamp.value} ${asked.value}`,
    async (signal) => {
      const { sort, filter } = state
      const arrangement = asked.value ?? ''
      const onProgress = (done: number, total: number): void => void (fraction.value = done / total)
      fraction.value = 0
      const made = await runTask(
        label.value,
        arrangeTable,
        { ...subject, sort, filter },
        { signal, onProgress },
      )
      return { ...made, sort, isFiltered: filter.length > 0, arrangement }
    },
    { delayMs: 60 },
  )
  const order = computed(() => arranged.value?.order ?? null)
  const count = computed(() => arranged.value?.count ?? size.value.total)

  const inSight = shallowRef({ start: 0, end: 0 })
  const first = computed(() => Math.max(0, block * (Math.floor(inSight.value.start / block) - 1)))
  const wanted = computed(() =>
    Math.min(rowsAtOnce, block * (Math.ceil(inSight.value.end / block) + 1) - first.value),
  )
  const version = computed(() => `${stamp.value} ${order.value}`)
  const read = (first: number, count: number, signal?: AbortSignal): Promise<RowPage> =>
    runTask('Reading records', readRows, { ...subject, order: order.value, first, count }, { signal })
  const page = useLatest(
    () => (head.value ? `${version.value} ${first.value} ${wanted.value}` : null),
    async (signal) => {
      const known = { first: first.value, version: version.value, stamp: stamp.value }
      return { ...known, ...(await read(first.value, wanted.value, signal)) }
    },
  )
  const rowAt = (row: number): Row | undefined => page.value?.rows[row - page.value.first]

  // Columns come as their records are seen, and go only when the document changes.
  const seen = shallowRef({ columns: [] as Column[], isCut: false })
  watch([() => head.value, () => page.value], ([head, page], [headBefore]) => {
    const columns = new Columns()
    const sources = [head === headBefore ? seen.value : head, page?.stamp === stamp.value ? page : null]
    for (const column of sources.flatMap((source) => source?.columns ?? [])) columns.add(column)
    seen.value = { columns: columns.all, isCut: columns.isCut || sources.some((source) => source?.isCut) }
  })

  return reactive({
    subject,
    names: computed(() => head.value?.names ?? null),
    columns: computed(() => seen.value.columns),
    isCut: computed(() => seen.value.isCut),
    size: computed(() => (arranged.value ? { total: arranged.value.total, growing: false } : size.value)),
    order,
    sort: computed(() => arranged.value?.sort ?? null),
    isFiltered: computed(() => arranged.value?.isFiltered ?? false),
    count,
    arrangement: computed(() => arranged.value?.arrangement ?? ''),
    work: computed(() => (arranged.loading ? { label: label.value, fraction: fraction.value } : null)),
    isBusy: computed(() => head.loading || arranged.loading || page.loading),
    error: computed(() => head.error ?? counting.error ?? page.error),
    arrangeError: computed(() => arranged.error),
    show: (start: number, end: number) => void (inSight.value = { start, end }),
    rowAt,
    fetchRow: async (row: number) =>
      (page.value?.version === version.value && rowAt(row)) || (await read(row, 1)).rows[0],
    retry: () => void attempt.value++,
  })
}
