import { shallowReactive, watch } from 'vue'
import { cancelSave } from '@shared/bridge/saving'
import { printable } from '@shared/display'
import { call } from '../../app/bridge'
import { tasks, type Task } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'

/** A save that ends sooner would only flicker. */
const showAfterMs = 200

/** Shows each running save among the tasks, whoever started it. */
export function showSavesAsTasks(): void {
  const workspace = useWorkspace()
  const running = new Map<number, { task: Task; timer: number }>()

  function start(id: number, name: string): Task {
    const cancel = (): void => void call(cancelSave, { id })
    // Negative, to stay clear of the ids of other tasks.
    const task = shallowReactive<Task>({
      id: -id,
      label: `Saving ${printable(name)}`,
      fraction: null,
      cancel,
    })
    running.set(id, { task, timer: window.setTimeout(() => tasks.push(task), showAfterMs) })
    return task
  }

  watch(
    () => workspace.tabs.filter(({ saveProgress }) => saveProgress !== null),
    (saving) => {
      for (const [id, { task, timer }] of running) {
        if (saving.some((tab) => tab.id === id)) continue
        running.delete(id)
        clearTimeout(timer)
        if (tasks.includes(task)) tasks.splice(tasks.indexOf(task), 1)
      }
      for (const { id, name, saveProgress } of saving)
        (running.get(id)?.task ?? start(id, name)).fraction = saveProgress
    },
    { immediate: true },
  )
}
