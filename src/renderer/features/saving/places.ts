import { watchThrottled } from '@vueuse/core'
import { watch } from 'vue'
import { recallPlace, rememberPlace, type Place } from '@shared/bridge/saving'
import { call } from '../../app/bridge'
import type { OpenDocument } from '../../app/document'

const reportIntervalMs = 400

async function recall({ id, view }: OpenDocument): Promise<void> {
  const place = await call(recallPlace, { id })
  if (place && view.cursor === 0 && view.topOffset === 0) Object.assign(view, place).keepWithin()
}

function placeIn({ view: { cursor, selection, topOffset } }: OpenDocument): Place {
  return { cursor, selection, topOffset: Math.floor(topOffset) }
}

/** Leaves the user's place in a document with the main process, and takes it up again after a crash. */
export function keepPlace(document: OpenDocument): void {
  // Either call fails only for a tab that has just been closed.
  watch(
    () => document.isShown,
    () => recall(document).catch(() => undefined),
    { once: true },
  )
  watchThrottled(
    () => placeIn(document),
    (place) => call(rememberPlace, { id: document.id, place }).catch(() => undefined),
    { throttle: reportIntervalMs },
  )
}
