import { computed, ref, type Ref } from 'vue'
import type { Profile } from '@shared/analysis/profile'
import { profileRange } from '@shared/bridge/entropy'
import { isCancelled } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import { useLatest, type Latest } from '../../app/use-latest'

interface Options {
  binCount: number
  /** A longer range is sampled until `readAll` is called. */
  readLimit: number
  delayMs: number
}

/** The profile of a range of the given document, which follows edits. Only `readAll` shows as a task. */
export function useProfile(
  range: Ref<ByteRange | null>,
  { binCount, readLimit, delayMs }: Options,
): { latest: Latest<Profile>; readAll(): void } {
  const context = useDocumentContext()
  const subject = computed(
    () => range.value && `${context.document.stamp} ${range.value.offset} ${range.value.length}`,
  )
  /** Asking to read everything holds for those bytes only: a zoom or an edit goes back to samples. */
  const wholeSubject = ref<string | null>(null)
  const readsAll = computed(() => subject.value === wholeSubject.value)

  const latest = useLatest(
    () => subject.value && `${subject.value} ${readsAll.value}`,
    async (signal) => {
      const request = {
        id: context.document.id,
        range: range.value ?? { offset: 0, length: 0 },
        binCount,
      }
      if (readsAll.value) {
        try {
          return await runTask('Measuring entropy', profileRange, { ...request, readLimit: null }, { signal })
        } catch (error) {
          if (signal.aborted || !isCancelled(error)) throw error
          wholeSubject.value = null
        }
      }
      return call(profileRange, { ...request, readLimit }, { signal })
    },
    { resetOn: () => context.document.id, delayMs },
  )
  return { latest, readAll: () => (wholeSubject.value = subject.value) }
}
