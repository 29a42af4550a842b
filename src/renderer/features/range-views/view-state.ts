import { computed, shallowReactive, watch, type ComputedRef } from 'vue'
import { sliceRange, rangeEnd, type ByteRange } from '@shared/range'
import type { NumberTypeId } from '@shared/values/numbers'
import { perDocument } from '../../app/document'
import { useDocumentContext } from '../../app/document-context'

/** What the text and array panels show of one document. It outlives the panels. */
export interface ViewState {
  /** Null for the whole document. */
  range: ByteRange | null
  /** The selection that a panel made itself, which must not narrow its range. */
  ownSelection: ByteRange | null
  encoding: string | null
  type: NumberTypeId
  offsetText: string
  strideText: string
}

export interface ViewedRange {
  state: ComputedRef<ViewState>
  range: ComputedRef<ByteRange>
  /** Selects bytes in the grid, and leaves the range on show as it is. */
  reveal(range: ByteRange): void
  showWhole(): void
}

const stateOf = perDocument(() =>
  shallowReactive<ViewState>({
    range: null,
    ownSelection: null,
    encoding: null,
    type: 'uint8',
    offsetText: '',
    strideText: '',
  }),
)

/** The range that a panel shows: the user's last selection, or the whole document if it opens without one. */
export function useViewedRange(): ViewedRange {
  const context = useDocumentContext()
  const state = computed(() => stateOf(context.document))
  const isOwn = (selection: ByteRange | null | undefined): boolean =>
    selection?.offset === state.value.ownSelection?.offset &&
    selection?.length === state.value.ownSelection?.length

  if (!context.view.selection) state.value.range = null
  watch(
    () => context.view.selection,
    (selection) => {
      if (selection && !isOwn(selection))
        Object.assign(state.value, { range: { ...selection }, ownSelection: null })
    },
    { immediate: true },
  )

  return {
    state,
    range: computed(() => {
      const { range } = state.value
      return sliceRange(context.tab.size, range?.offset, range ? rangeEnd(range) : undefined)
    }),
    showWhole: () => Object.assign(state.value, { range: null, ownSelection: context.view.selection }),
    reveal(range) {
      state.value.ownSelection = range
      context.view.place(range.offset, range)
    },
  }
}
