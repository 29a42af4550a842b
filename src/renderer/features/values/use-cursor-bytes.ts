import { refThrottled } from '@vueuse/core'
import { computed, type ComputedRef } from 'vue'
import { readPage } from '@shared/bridge/editing'
import { longestValue } from '@shared/values/value-type'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest, type Latest } from '../../app/use-latest'

const pageSize = 4096
/** One move shows at once. A run of them shows no faster than it can be read. */
const redrawEveryMs = 80

interface Bytes {
  offset: number
  bytes: Uint8Array
}

export async function readAt(id: number, offset: number, length: number): Promise<Uint8Array> {
  return new Uint8Array((await call(readPage, { id, range: { offset, length } })).bytes)
}

/** The bytes at the cursor, or at the start of the selection. Moves within a page ask nothing of the main process. */
export function useCursorBytes(): {
  offset: ComputedRef<number>
  /** Keeps the last bytes while the next page loads, so that the values do not flicker. */
  shown: ComputedRef<Bytes | null>
  page: Latest<Bytes>
} {
  const context = useDocumentContext()
  const offset = computed(() => context.view.start)
  const paced = refThrottled(offset, redrawEveryMs)
  const pageStart = computed(() => paced.value - (paced.value % pageSize))
  const page = useLatest(
    () => `${context.document.stamp} ${pageStart.value}`,
    async () => ({
      offset: pageStart.value,
      bytes: await readAt(context.document.id, pageStart.value, pageSize + longestValue),
    }),
    { resetOn: () => context.document.id },
  )
  const shown = computed<Bytes | null>((last) => {
    if (!page.value) return null
    if (page.value.offset !== pageStart.value) return last ?? null
    const start = paced.value - pageStart.value
    return { offset: paced.value, bytes: page.value.bytes.subarray(start, start + longestValue) }
  })
  return { offset, shown, page }
}
