import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import {
  endComparison,
  startComparison,
  type ComparisonState,
  type Counterpart,
} from '@shared/bridge/compare'
import type { ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { Restartable } from '../../app/restartable'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'

/** The window's one comparison. It belongs to a tab, and is made again when either side has changed. */
export const useComparison = defineStore('comparison', () => {
  const workspace = useWorkspace()
  const work = new Restartable()
  const subject = shallowRef<{ id: number; counterpart: Counterpart; scope?: ByteRange } | null>(null)
  const state = shallowRef<ComparisonState | null>(null)
  const isPutAside = ref(false)
  const current = ref(-1)
  const topCell = ref(0)
  /** A step that the view has yet to take. */
  const wantedStep = ref<1 | -1 | null>(null)
  let comparedVersions = ''

  const tabIds = computed(() => {
    const { id, counterpart } = subject.value ?? {}
    return id === undefined ? [] : counterpart?.kind === 'tab' ? [id, counterpart.id] : [id]
  })
  const tabs = computed(() => tabIds.value.map((id) => workspace.documentOf(id)?.tab))
  const versions = computed(() => tabs.value.map((tab) => tab?.version).join())
  const isShown = computed(
    () => subject.value !== null && subject.value.id === workspace.frontId && !isPutAside.value,
  )

  function run(): void {
    const request = subject.value
    if (!request) return
    comparedVersions = versions.value
    state.value = null
    const onItem = (next: ComparisonState): void => void (state.value = next)
    void work.run(async (signal) =>
      onItem(await runTask('Comparing', startComparison, request, { signal, onItem })),
    )
  }

  function start(counterpart: Counterpart, scope?: ByteRange): void {
    subject.value = { id: workspace.active().tab.id, counterpart, scope }
    isPutAside.value = false
    current.value = -1
    topCell.value = 0
    wantedStep.value = 1
    run()
  }

  function close(): void {
    work.reset()
    subject.value = state.value = null
    void call(endComparison, {})
  }

  async function step(by: 1 | -1): Promise<void> {
    if (!subject.value) return
    isPutAside.value = false
    wantedStep.value = by
    if (!isShown.value) await workspace.activate(subject.value.id)
  }

  watch(tabs, () => tabs.value.includes(undefined) && close())
  watch([versions, isShown], () => isShown.value && versions.value !== comparedVersions && run())

  const progress = computed(() => work.state)
  const stop = (): void => work.stop()
  return {
    subject,
    state,
    progress,
    isShown,
    isPutAside,
    current,
    topCell,
    wantedStep,
    start,
    run,
    stop,
    close,
    step,
  }
})
