import { shallowReactive } from 'vue'
import type { Call } from '@shared/bridge/contract'
import { call, type CallOptions } from './bridge'

export interface Task {
  id: number
  label: string
  /** From 0 to 1, or null while unknown. */
  fraction: number | null
  cancel(): void
}

/** Work that ends sooner would only flicker. */
const showAfterMs = 200
let nextId = 1

export const tasks = shallowReactive<Task[]>([])

/** Lists work in the status bar until `end` is called. */
export function startTask(label: string, cancel: () => void): { task: Task; end(): void } {
  const task = shallowReactive<Task>({ id: nextId++, label, fraction: null, cancel })
  const timer = setTimeout(() => tasks.push(task), showAfterMs)
  function end(): void {
    clearTimeout(timer)
    if (tasks.includes(task)) tasks.splice(tasks.indexOf(task), 1)
  }
  return { task, end }
}

/** A call that may take long: the status bar shows its label and progress, and offers to cancel it. */
export async function runTask<Args, Result, Item>(
  label: string,
  which: Call<Args, Result, Item>,
  args: NoInfer<Args>,
  options: CallOptions<Item> = {},
): Promise<Result> {
  const controller = new AbortController()
  const { task, end } = startTask(label, () => controller.abort())
  try {
    return await call(which, args, {
      onItem: options.onItem,
      signal: options.signal ? AbortSignal.any([options.signal, controller.signal]) : controller.signal,
      onProgress(done, total) {
        task.fraction = total > 0 ? Math.min(1, done / total) : null
        options.onProgress?.(done, total)
      },
    })
  } finally {
    end()
  }
}
