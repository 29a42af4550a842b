import { onKeyStroke } from '@vueuse/core'
import { computed, defineComponent, onScopeDispose, reactive, type Component, type ComputedRef } from 'vue'
import type { Call } from '@shared/bridge/contract'
import { errorMessage, isCancelled } from '@shared/errors'
import { useLayout } from '../app/layout'
import { showError } from '../app/messages'
import { runTask } from '../app/tasks'

export interface DialogTask {
  busy: boolean
  error: string | null
  /** Gives null if the work failed or was cancelled. */
  run<Args, Result>(
    label: string,
    which: Call<Args, Result>,
    args: NoInfer<Args>,
  ): Promise<{ result: Result } | null>
}

/**
 * The work that a dialog starts. A quick failure shows in the dialog, where it can be put right. Once the work
 * reports progress, the dialog makes way and the status bar takes over. Closing the dialog before that cancels.
 */
export function useDialogTask(): DialogTask {
  const layout = useLayout()
  const controller = new AbortController()
  let handedOver = false
  onScopeDispose(() => handedOver || controller.abort())

  function handOver(): void {
    if (!handedOver && !controller.signal.aborted) void layout.closeDialog()
    handedOver = true
  }

  const task: DialogTask = reactive<DialogTask>({
    busy: false,
    error: null,
    async run(label, which, args) {
      if (task.busy) return null
      Object.assign(task, { busy: true, error: null })
      try {
        const result = await runTask(label, which, args, { signal: controller.signal, onProgress: handOver })
        handOver()
        return { result }
      } catch (error) {
        if (handedOver) showError(error)
        else if (!isCancelled(error)) task.error = errorMessage(error)
        return null
      } finally {
        task.busy = false
      }
    },
  })
  return task
}

const PendingDialog = defineComponent(() => {
  onKeyStroke('Escape', () => void useLayout().closeDialog())
  return () => null
})

/**
 * Opens a dialog whose props take time to fetch. It counts as open meanwhile, so keys meant for it edit no bytes,
 * and Esc or a change of tab calls it off.
 */
export async function prepareDialog(
  module: Promise<{ default: Component }>,
  props: Promise<object>,
): Promise<void> {
  const layout = useLayout()
  layout.openDialog(PendingDialog)
  const pending = layout.dialog
  try {
    const [loaded, fetched] = await Promise.all([module, props])
    if (layout.dialog === pending) layout.openDialog(loaded.default, fetched)
  } finally {
    if (layout.dialog === pending) await layout.closeDialog()
  }
}

/** The result of what the user is typing, or why it has none. Both are unset while `evaluate` gives undefined. */
export const useEvaluated = <Value>(
  evaluate: () => Value | undefined,
): ComputedRef<{ value?: Value; error?: string }> =>
  computed(() => {
    try {
      return { value: evaluate() }
    } catch (error) {
      return { error: errorMessage(error) }
    }
  })
