import { computed, onScopeDispose, ref, shallowRef, watch, type Ref, type WritableComputedRef } from 'vue'
import { listFields } from '@shared/bridge/structure'
import { isCancelled } from '@shared/errors'
import { rangeEnd } from '@shared/range'
import type { FieldPath } from '@shared/structure'
import { chosenField } from '../../app/chosen-field'
import { useDocumentContext } from '../../app/document-context'
import { fieldsAtCursor } from '../../app/inspection'
import { runTask } from '../../app/tasks'
import { useLatest, type Latest } from '../../app/use-latest'
import { TreeModel } from './tree-model'

export interface Tree {
  model: TreeModel
  /** Its value is the version of the document that the rows describe. */
  state: Latest<number>
  current: WritableComputedRef<number>
  inSight: Ref<[number, number]>
  reload(): void
}

/** The tree of the given document, kept in step with its edits and its cursor. */
export function useTree(parser: string): Tree {
  const context = useDocumentContext()
  const { document } = context
  let signal: AbortSignal | undefined
  const model = new TreeModel((path, start, count) =>
    runTask('Reading structure', listFields, { id: document.id, parser, path, start, count }, { signal }),
  )

  const inSight = ref<[number, number]>([0, 0])
  const attempt = ref(0)
  const state = useLatest(
    () => `${document.stamp} ${attempt.value}`,
    async (latest) => {
      const { version } = document.tab
      signal = latest
      await model.refresh()
      await model.show(...inSight.value)
      return version
    },
    { delayMs: 60 },
  )

  // While the scrollbar is dragged, only the latest rows are asked for once the last answer is in.
  let showing = false
  async function show(): Promise<void> {
    if (showing || state.loading) return
    const wanted = `${inSight.value} ${model.rowCount}`
    showing = true
    await model
      .show(...inSight.value)
      .catch(unlessCancelled)
      .finally(() => (showing = false))
    if (wanted !== `${inSight.value} ${model.rowCount}`) await show()
  }
  watch([inSight, () => model.rowCount, () => state.loading], show)

  // A long list shows its first rows before its end is known, and is then counted in short jobs.
  let counting = false
  let isDisposed = false
  onScopeDispose(() => (isDisposed = true))
  watch([() => model.rowCount, () => state.loading], async () => {
    if (counting) return
    counting = true
    try {
      while (!isDisposed && !state.loading && (await model.countOn()));
    } catch (error) {
      unlessCancelled(error)
    } finally {
      counting = false
    }
  })

  const currentPath = shallowRef<FieldPath>([])
  let chosenPath: FieldPath | undefined
  const current = computed({
    get: () => model.rowOf(currentPath.value),
    set: (row) => (currentPath.value = chosenPath = model.row(row).path),
  })

  watch(
    [
      () => fieldsAtCursor(context.view),
      () => context.view.selection,
      () => state.value,
      () => chosenField(context.view),
    ],
    async ([chain, selection, version], _before, onCleanup) => {
      if (!chain || version === null) return
      const chosen = current.value >= 0 ? model.row(current.value).field : undefined
      // The user has just moved to a row that is still loading, and the cursor will follow it.
      if (
        !chosen &&
        currentPath.value === chosenPath &&
        window.document.activeElement?.matches('[role=tree]')
      )
        return
      const start = context.view.start
      const named = chosenField(context.view)
      const meant = named?.stamp === document.stamp ? named.path : undefined
      const hasSelection = chosen?.offset === start && chosen.length === (selection?.length ?? 0)
      if (meant ? `${meant}` === `${currentPath.value}` : hasSelection) return
      let overtaken = false
      onCleanup(() => (overtaken = true))
      const holding = chain.filter(
        (field) => field.offset <= start && rangeEnd(field) >= (selection ? rangeEnd(selection) : start + 1),
      )
      const path = meant ?? (holding.at(-1) ?? chain[0])?.path ?? []
      await model.reveal(path).catch(unlessCancelled)
      if (!overtaken) currentPath.value = path
    },
    { immediate: true },
  )

  return { model, state, current, inSight, reload: () => void attempt.value++ }
}

function unlessCancelled(error: unknown): void {
  if (!isCancelled(error)) throw error
}
