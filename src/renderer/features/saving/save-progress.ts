import { watch, watchEffect } from 'vue'
import { cancelSave } from '@shared/bridge/saving'
import { printable } from '@shared/display'
import { call } from '../../app/bridge'
import type { OpenDocument } from '../../app/document'
import { startTask } from '../../app/tasks'

/** Shows each save of a document among the tasks, whoever started it. */
export function showSavesAsTasks(document: OpenDocument): void {
  watch(
    () => document.tab.saveProgress !== null,
    (isSaving, _before, onCleanup) => {
      if (!isSaving) return
      const { id, name } = document.tab
      const { task, end } = startTask(`Saving ${printable(name)}`, () => void call(cancelSave, { id }))
      onCleanup(watchEffect(() => (task.fraction = document.tab.saveProgress)))
      onCleanup(end)
    },
    { immediate: true },
  )
}
