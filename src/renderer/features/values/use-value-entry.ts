import { shallowReactive, watch, type Ref } from 'vue'
import { editBytes } from '@shared/bridge/editing'
import { errorMessage } from '@shared/errors'
import { longestValue } from '@shared/values/value-type'
import { planValueEdit } from '@shared/values/value-types'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { readAt } from './use-cursor-bytes'
import type { ValueField } from './value-rows'

export interface ValueEntry {
  /** The field that has the keyboard. */
  field: ValueField | null
  /** What was typed there and is not written yet. */
  draft: string | null
  refusal: string | null
  type(text: string): void
  discard(): void
  commit(): Promise<void>
}

/** The one entry in progress. It ends when the field, the place or the byte order that it was meant for change. */
export function useValueEntry(offset: Ref<number>, littleEndian: Ref<boolean>): ValueEntry {
  const context = useDocumentContext()
  const entry: ValueEntry = shallowReactive({
    field: null,
    draft: null,
    refusal: null,
    type: (draft) => Object.assign(entry, { draft, refusal: null }),
    discard: () => Object.assign(entry, { draft: null, refusal: null }),
    async commit() {
      const { field, draft } = entry
      if (!field || draft === null) return
      const { tab, view } = context
      const at = offset.value
      const options = { littleEndian: littleEndian.value, mayResize: view.mode === 'insert' }
      try {
        // The bytes on show may lag behind an edit, and they decide how many are replaced.
        const present = await readAt(tab.id, at, longestValue)
        const { removed, bytes } = planValueEdit(field.id, present, draft, options)
        const range = { offset: at, length: removed }
        if (removed !== bytes.length || bytes.some((byte, index) => byte !== present[index]))
          await call(editBytes, { id: tab.id, range, bytes, label: `Edit ${field.name}` })
        if (entry.field === field && entry.draft === draft) entry.discard()
      } catch (error) {
        if (entry.field === field && entry.draft === draft) entry.refusal = errorMessage(error)
      }
    },
  })
  watch([offset, littleEndian, () => context.view, () => entry.field], entry.discard, { flush: 'sync' })
  return entry
}
