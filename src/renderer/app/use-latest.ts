import { shallowReactive, watch } from 'vue'
import { errorMessage, isCancelled } from '@shared/errors'

export interface Latest<Value> {
  /** The last answer. It stays while the next one loads, unless `resetOn` has changed. */
  value: Value | null
  loading: boolean
  error: string | null
}

/**
 * Loads again whenever `key` changes, and cancels the load that it overtakes. A null key loads nothing.
 * `delayMs` holds back reloads, but not the first load after a reset.
 */
export function useLatest<Value>(
  key: () => string | number | null | undefined,
  load: (signal: AbortSignal) => Promise<Value>,
  { resetOn = () => null, delayMs = 0 }: { resetOn?: () => unknown; delayMs?: number } = {},
): Latest<Value> {
  const latest = shallowReactive<Latest<Value>>({ value: null, loading: false, error: null })
  watch(
    [key, resetOn],
    ([current, scope], before, onCleanup) => {
      const idle = current === null || current === undefined
      const reload = !idle && before[0] != null && scope === before[1]
      Object.assign(latest, { loading: !idle, error: null }, reload ? {} : { value: null })
      if (idle) return
      const controller = new AbortController()
      const settle = (outcome: Partial<Latest<Value>>): void => {
        if (!controller.signal.aborted) Object.assign(latest, outcome, { loading: false })
      }
      const start = (): void =>
        void load(controller.signal).then(
          (value) => settle({ value }),
          (error: unknown) =>
            settle({ value: null, error: isCancelled(error) ? 'Cancelled.' : errorMessage(error) }),
        )
      const timer = reload && delayMs > 0 ? setTimeout(start, delayMs) : void start()
      onCleanup(() => {
        clearTimeout(timer)
        controller.abort()
      })
    },
    { immediate: true },
  )
  return latest
}
