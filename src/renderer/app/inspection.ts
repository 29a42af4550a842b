import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import {
  applyChange,
  findFieldsAt,
  identifyDocument,
  inspectDocument,
  openStreamTab,
} from '@shared/bridge/structure'
import type { Action } from '@shared/structure'
import { call } from './bridge'
import { runTask } from './tasks'
import { useLatest } from './use-latest'
import { useWorkspace } from './workspace'

const typingPauseMs = 150

/** What the active document is and what is wrong with it. It follows edits. */
export const useInspection = defineStore('inspection', () => {
  const workspace = useWorkspace()
  /** Set once the first bytes are on screen, so that starting the workers does not delay them. */
  const started = ref(false)
  const attempt = ref(0)
  const key = (): string | null =>
    started.value && workspace.stamp ? `${workspace.stamp} ${attempt.value}` : null
  const options = { resetOn: () => workspace.tab?.id, delayMs: typingPauseMs }

  const identified = useLatest(
    key,
    (signal) => call(identifyDocument, { id: workspace.active().tab.id }, { signal }),
    options,
  )
  const inspected = useLatest(
    () => (identified.value ? key() : null),
    async (signal) => {
      const { id, version } = workspace.active().tab
      return { version, ...(await runTask('Checking', inspectDocument, { id }, { signal })) }
    },
    options,
  )

  /** A selection counts from its first byte, wherever its cursor is. */
  const focusOffset = computed(() => workspace.view?.selection?.offset ?? workspace.view?.cursor ?? 0)
  const atCursor = useLatest(
    () => key() && identified.value?.parser && `${key()} ${identified.value.parser} ${focusOffset.value}`,
    (signal) => {
      const request = {
        id: workspace.active().tab.id,
        parser: identified.value?.parser ?? '',
        offset: focusOffset.value,
      }
      return call(findFieldsAt, request, { signal })
    },
    { ...options, delayMs: 30 },
  )

  /** `version` is that of the report or field that offered the action. */
  async function perform(action: Action, version = inspected.value?.version ?? 0): Promise<void> {
    const { id } = workspace.active().tab
    const { label } = action
    if (action.kind === 'change')
      await runTask(label, applyChange, { id, version, label, change: action.change })
    else await runTask(label, openStreamTab, { id, version, stream: action.stream, tabName: action.tabName })
  }

  return {
    identity: computed(() => identified.value),
    report: computed(() => inspected.value),
    checking: computed(() => !started.value || identified.loading || inspected.loading),
    error: computed(() => identified.error ?? inspected.error),
    /** The fields that hold the byte at the cursor, outermost first. */
    fieldsAtCursor: computed(() => atCursor.value),
    started: computed(() => started.value),
    start: (): void => void (started.value = true),
    checkAgain: (): void => void attempt.value++,
    perform,
  }
})
