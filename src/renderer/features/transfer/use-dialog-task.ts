import { onScopeDispose, reactive } from 'vue'
import type { Call } from '@shared/bridge/contract'
import { errorMessage, isCancelled } from '@shared/errors'
import { useLayout } from '../../app/layout'
import { showError } from '../../app/messages'
import { runTask } from '../../app/tasks'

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
