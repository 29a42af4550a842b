import { until } from '@vueuse/core'
import { computed, reactive, ref, watchPostEffect } from 'vue'
import {
  applyChange,
  findFieldsAt,
  identifyDocument,
  inspectDocument,
  openStreamTab,
} from '@shared/bridge/structure'
import { formatSize } from '@shared/display'
import { findEncoding } from '@shared/encodings'
import type { Action, FieldView, Identity, Inspection } from '@shared/structure'
import { call } from './bridge'
import { perDocument, perView, type DocumentView, type OpenDocument } from './document'
import { showInfo } from './messages'
import { runTask } from './tasks'
import { useLatest } from './use-latest'
import { useWorkspace } from './workspace'

const typingPauseMs = 150
const firstBytesPatienceMs = 500

/** Set once the first bytes are on screen, so that starting the workers and the panes does not delay them. */
export const inspectionStarted = ref(false)
export const startInspection = (): void => void (inspectionStarted.value = true)

/** The rest of the window waits for the first bytes, but not for a slow disk. */
export async function startInspectionAtTheLatest(): Promise<void> {
  const workspace = useWorkspace()
  await until(() => workspace.view !== null).toBe(true)
  setTimeout(startInspection, firstBytesPatienceMs)
}

/** What a document is and what is wrong with it. It follows edits, and is empty while the document is not shown. */
export interface LiveInspection {
  readonly identity: Identity | null
  readonly report: (Inspection & { version: number }) | null
  readonly checking: boolean
  readonly error: string | null
  /** Changes whenever what was found may no longer hold. Null while nothing is looked for. */
  readonly key: string | null
  checkAgain(): void
  /** `version` is that of the report or field that offered the action. */
  perform(action: Action, version?: number): Promise<void>
  /** Also says what came of the action, since its edits are mostly out of sight. */
  performOnFile(action: Action): Promise<void>
}

function settleEncoding(document: OpenDocument, identity: Identity | null): void {
  if (!document.isShown || document.detectedEncoding) return
  const encoding = document.size === 0 ? 'utf-8' : identity?.encoding
  // Plain ASCII text is shown as UTF-8, so that any character can be typed into it.
  if (encoding)
    document.detectedEncoding = /ascii/i.test(encoding) ? 'utf-8' : (findEncoding(encoding)?.id ?? encoding)
  else if (encoding === null) document.detectedEncoding = 'ascii'
}

export const inspectionOf = perDocument((document): LiveInspection => {
  const { id } = document
  const attempt = ref(0)
  const key = computed(() =>
    inspectionStarted.value && document.isShown ? `${document.stamp} ${attempt.value}` : null,
  )

  const identified = useLatest(
    () => key.value,
    (signal) => call(identifyDocument, { id }, { signal }),
    { delayMs: typingPauseMs },
  )
  const inspected = useLatest(
    () => (identified.value ? key.value : null),
    async (signal) => {
      const { version } = document.tab
      return { version, ...(await runTask('Checking', inspectDocument, { id }, { signal })) }
    },
    { delayMs: typingPauseMs },
  )
  watchPostEffect(() => settleEncoding(document, identified.value))

  async function perform(action: Action, version = inspected.value?.version ?? 0): Promise<void> {
    const { label } = action
    if (action.kind === 'change')
      await runTask(label, applyChange, { id, version, label, change: action.change })
    else await runTask(label, openStreamTab, { id, version, stream: action.stream, tabName: action.tabName })
  }

  async function performOnFile(action: Action): Promise<void> {
    const { size, version } = document.tab
    await perform(action)
    if (action.kind !== 'change' || document.closing.signal.aborted) return
    const growth = document.tab.size - size
    const outcome = growth
      ? `${formatSize(Math.abs(growth))} ${growth > 0 ? 'added' : 'removed'}`
      : document.tab.version === version
        ? 'nothing to change'
        : 'done'
    showInfo(`${action.label}: ${outcome}.`)
  }

  return reactive({
    identity: computed(() => identified.value),
    report: computed(() => inspected.value),
    checking: computed(() => key.value === null || identified.loading || inspected.loading),
    error: computed(() => identified.error ?? inspected.error),
    key,
    checkAgain: () => void attempt.value++,
    perform,
    performOnFile,
  })
})

/** For commands. */
export function focusedInspection(): LiveInspection | null {
  const { view } = useWorkspace()
  return view && inspectionOf(view.document)
}

const fieldsAtStart = perView((view) => {
  const { id } = view.document
  const inspection = inspectionOf(view.document)
  const parser = (): string => inspection.identity?.parser ?? ''
  return useLatest(
    () => (inspection.key && parser() ? `${inspection.key} ${parser()} ${view.start}` : null),
    (signal) => call(findFieldsAt, { id, parser: parser(), offset: view.start }, { signal }),
    { delayMs: 30 },
  )
})

/** The fields that hold the byte that a view points at, outermost first. */
export const fieldsAtCursor = (view: DocumentView): FieldView[] | null => fieldsAtStart(view).value
