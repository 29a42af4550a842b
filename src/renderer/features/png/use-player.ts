import { ref, watch, type Ref } from 'vue'
import { findFrame } from '@shared/bridge/png'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest } from '../../app/use-latest'
import type { PictureSource } from './use-picture'

export interface Player {
  playing: Ref<boolean>
  toggle(): void
  /** Pauses on a frame, and selects its chunks. */
  show(frame: number): void
  step(by: number): void
}

/** A delay of 0 means as fast as possible. */
const shortestDelayMs = 10

/** Plays an animation, and keeps its frame and the grid's cursor pointing at each other. */
export function usePlayer({ info, frame, overview, current, loadOverview }: PictureSource): Player {
  const context = useDocumentContext()
  const playing = ref(!matchMedia('(prefers-reduced-motion: reduce)').matches)
  const selecting = ref(false)
  const count = (): number => info.value?.frames ?? 0
  let played = 0
  let due = 0

  watch([playing, current, overview], (_now, _before, onCleanup) => {
    const shown = overview.value
    if (!playing.value || !current.value || !shown?.frame || count() < 2) return
    const next = ((shown.index ?? 0) + 1) % count()
    if (next === 0 && played + 1 === info.value?.plays) return void (playing.value = false)

    // Counting from when the frame was due keeps small lags from adding up. After a long one, start afresh.
    const now = performance.now()
    due = (now - due < 50 ? Math.min(due, now) : now) + Math.max(shortestDelayMs, shown.frame.delayMs)
    const controller = new AbortController()
    let timer: ReturnType<typeof setTimeout> | undefined
    const advance = (): void => {
      if (next === 0) played++
      frame.value = next
    }
    // A frame that fails to load says so once it is the one to be shown.
    void loadOverview(next, controller.signal)
      .catch(() => undefined)
      .then(() => controller.signal.aborted || (timer = setTimeout(advance, due - performance.now())))
    onCleanup(() => {
      controller.abort()
      clearTimeout(timer)
    })
  })

  watch([selecting, current, overview], () => {
    const chunks = overview.value?.frame?.chunks
    if (!selecting.value || !current.value || !chunks) return
    selecting.value = false
    context.view.place(chunks.offset, chunks)
  })

  const atCursor = useLatest(
    () => (count() > 0 ? context.view.cursor : null),
    async (signal) => ({
      asked: frame.value,
      found: await call(findFrame, { id: context.document.id, offset: context.view.cursor }, { signal }),
    }),
  )
  watch(
    () => atCursor.value,
    (answer, before) => {
      // The first answer is no move of the cursor, and a step that was made meanwhile is newer than the question.
      if (!answer?.found || !before || (!playing.value && answer.asked !== frame.value)) return
      playing.value = false
      frame.value = answer.found.frame
    },
  )

  function show(index: number): void {
    playing.value = false
    selecting.value = true
    frame.value = index
  }

  return {
    playing,
    show,
    step: (by) => show(frame.value === null ? 0 : (frame.value + by + count()) % count()),
    toggle() {
      playing.value = !playing.value
      if (!playing.value) return
      played = 0
      if (frame.value === null || frame.value === count() - 1) frame.value = 0
    },
  }
}
