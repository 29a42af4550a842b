import { computed, ref, shallowReactive, watch, type ComputedRef, type Ref } from 'vue'
import { readPage, readTextPage } from '@shared/bridge/editing'
import type { TabInfo } from '@shared/bridge/workspace'
import { errorMessage } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import { call } from '../app/bridge'

/** A multiple of every row length, so that no row lies across two pages. */
export const pageSize = 6144
const cachedPages = 32
const readsInFlight = 4

export interface CachedPage {
  offset: number
  /** The version and encoding that it was read for. */
  stamp: string
  bytes: Uint8Array
  edited: Uint8Array | null
  cells?: (string | null)[]
  error?: string
}

export interface Pages {
  pageAt(offset: number): CachedPage | undefined
  /** Whether any byte in sight is still on its way. */
  busy: ComputedRef<boolean>
  error: Ref<string | undefined>
  retry(): void
}

async function fetchPage(id: number, offset: number, encoding: string, stamp: string): Promise<CachedPage> {
  const request = { id, range: { offset, length: pageSize } }
  try {
    const { bytes, edited, cells } = await (encoding === 'ascii'
      ? call(readPage, request)
      : call(readTextPage, { ...request, encoding }))
    const flags = edited.length > 0 ? new Uint8Array(pageSize) : null
    for (const part of edited) flags?.fill(1, part.offset - offset, rangeEnd(part) - offset)
    return { offset, stamp, bytes: new Uint8Array(bytes), edited: flags, cells }
  } catch (error) {
    return { offset, stamp, bytes: new Uint8Array(), edited: null, error: errorMessage(error) }
  }
}

/** Keeps the pages in and around `range` at hand, for one document. */
export function usePages(tab: () => TabInfo, range: () => ByteRange, encoding: () => string): Pages {
  const pages = shallowReactive(new Map<number, CachedPage>())
  const reading = new Set<number>()
  const attempt = ref(0)
  const stamp = computed(() => `${tab().version} ${encoding()} ${attempt.value}`)
  const pageOffset = (offset: number): number => offset - (offset % pageSize)
  const first = computed(() => pageOffset(range().offset))
  const last = computed(() => pageOffset(Math.min(rangeEnd(range()), tab().size)))
  const inSight = computed(() =>
    Array.from(
      { length: Math.max(0, (last.value - first.value) / pageSize + 1) },
      (_, index) => first.value + index * pageSize,
    ),
  )
  const isFresh = (offset: number): boolean => pages.get(offset)?.stamp === stamp.value

  async function read(offset: number): Promise<void> {
    reading.add(offset)
    pages.set(offset, await fetchPage(tab().id, offset, encoding(), stamp.value))
    reading.delete(offset)
    fill()
  }

  function fill(): void {
    const wanted = [...inSight.value, last.value + pageSize, first.value - pageSize].filter(
      (offset) => offset >= 0 && offset <= tab().size,
    )
    for (const offset of [...pages.keys()]) {
      // An outdated page in sight stays for the moment until its successor comes, or each key would flicker.
      const keep = isFresh(offset)
        ? pages.size <= cachedPages || wanted.includes(offset)
        : inSight.value.includes(offset)
      if (!keep) pages.delete(offset)
    }
    for (const offset of wanted) {
      if (!isFresh(offset) && !reading.has(offset) && reading.size < readsInFlight) void read(offset)
    }
  }
  watch([first, last, stamp], fill, { immediate: true })

  return {
    pageAt: (offset) => pages.get(pageOffset(offset)),
    busy: computed(() => !inSight.value.every(isFresh)),
    error: computed(() => inSight.value.map((offset) => pages.get(offset)?.error).find(Boolean)),
    retry: () => void attempt.value++,
  }
}
