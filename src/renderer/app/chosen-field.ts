import { shallowRef } from 'vue'
import type { ByteRange } from '@shared/range'
import type { FieldPath } from '@shared/structure'
import type { Spot } from '@shared/table'
import { perView, type DocumentView } from './document'

// A selection cannot say which field is meant where several have its bytes, as bit fields and inflated ones do.

interface Chosen extends ByteRange {
  path: FieldPath
}

/** `stamp` is the document's at the time. After an edit, the path may lead elsewhere. */
const lastChosen = perView(() => shallowRef<(Chosen & { stamp: string }) | null>(null))

/** Call it on selecting the bytes of a field. */
export function noteChosen(view: DocumentView, { path, offset, length }: Chosen): void {
  lastChosen(view).value = { path, offset, length, stamp: view.document.stamp }
}

/** The field that was chosen last, while its bytes are the selection. */
export function chosenField(view: DocumentView): (Chosen & { stamp: string }) | null {
  const chosen = lastChosen(view).value
  return chosen?.offset === view.start && chosen.length === (view.selection?.length ?? 0) ? chosen : null
}

export const spotOf = (view: DocumentView): Spot => ({
  range: { offset: view.start, length: view.selection?.length ?? 0 },
  path: chosenField(view)?.path,
})
