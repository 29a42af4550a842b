import {
  effectScope,
  onScopeDispose,
  ref,
  shallowRef,
  watch,
  watchEffect,
  type EffectScope,
  type Ref,
} from 'vue'
import { findFaults, findTriangle } from '@shared/bridge/stl'
import { faultNouns, type Fault, type FaultPlaces, type MeshTotals, type PlacedTriangle } from '@shared/mesh'
import { call } from '../../app/bridge'
import { perDocument, type OpenDocument } from '../../app/document'
import { useDocumentContext } from '../../app/document-context'
import { inspectionOf } from '../../app/inspection'
import { useLatest, type Latest } from '../../app/use-latest'
import { look } from './look'
import { Viewer } from './scene/viewer'
import { meshSummary } from './state'
import { streamMesh } from './stream-mesh'

/** The model of one document: what is drawn, and how it follows the document and the cursor. */
export interface MeshSession {
  /** Null without WebGL. */
  viewer: Viewer | null
  contextLost: Ref<boolean>
  screenAxes: Ref<{ x: number; y: number; z: number }[]>
  mesh: Latest<MeshTotals>
  /** How much of the mesh has arrived, from 0 to 1. */
  progress: Ref<number>
  faults: Latest<Partial<Record<Fault, FaultPlaces>>>
  atCursor: Latest<PlacedTriangle | null>
  selectTriangle(index: number): Promise<void>
  loadAgain(): void
}

const typingPauseMs = 60

function startSession(document: OpenDocument): MeshSession {
  const { id } = document
  const inspection = inspectionOf(document)
  const contextLost = ref(false)
  const screenAxes: MeshSession['screenAxes'] = shallowRef([])
  const progress = ref(0)
  const attempt = ref(0)
  const version = (): number => document.tab.version
  let viewer: Viewer | null = null
  try {
    viewer = new Viewer({
      drawn: (axes) => (screenAxes.value = axes),
      contextChanged: (isLost) => (contextLost.value = isLost),
    })
  } catch {
    // The view explains that WebGL is missing.
  }
  onScopeDispose(() => viewer?.release())

  const mesh = useLatest<MeshTotals>(
    () => (viewer ? `${version()} ${attempt.value}` : null),
    (signal) => streamMesh(id, viewer as Viewer, progress, signal),
    { delayMs: typingPauseMs },
  )
  const hasFaults = (): boolean =>
    Object.keys(faultNouns).some((fault) => meshSummary(document)?.[fault as Fault])
  const faults = useLatest(
    () => (hasFaults() ? inspection.report?.version : null),
    (signal) => call(findFaults, { id }, { signal }),
  )
  const offset = (): number => document.view.start
  const atCursor = useLatest(
    () => `${version()} ${offset()}`,
    (signal) => call(findTriangle, { id, by: 'byOffset', value: offset() }, { signal }),
    { delayMs: 20 },
  )

  watchEffect(() => viewer?.setLook(look))
  watchEffect(() => viewer?.setFaults(faults.value))
  watch(
    () => atCursor.value?.vertices.join(),
    () => viewer?.setHighlight(atCursor.value?.vertices),
  )

  async function selectTriangle(index: number): Promise<void> {
    const found = await call(findTriangle, { id, by: 'byIndex', value: index })
    if (found) document.view.select({ offset: found.offset, length: found.length })
  }

  const loadAgain = (): void => void attempt.value++
  return { viewer, contextLost, screenAxes, mesh, progress, faults, atCursor, selectTriangle, loadAgain }
}

/** Long enough for the preview and the large view to hand the session over. */
const handOverMs = 1000

/** A session ends, and frees all its memory, when its document leaves the screen or soon after its last user has gone. */
const sessionLenderOf = perDocument((document) => {
  let running: { session: MeshSession; scope: EffectScope } | null = null
  let users = 0
  let timer: ReturnType<typeof setTimeout> | undefined

  function end(): void {
    running?.scope.stop()
    running = null
  }
  watch(
    () => document.isShown,
    (isShown) => isShown || end(),
  )
  onScopeDispose(end)

  return (): MeshSession => {
    const scope = running?.scope ?? effectScope(true)
    running ??= { scope, session: scope.run(() => startSession(document)) as MeshSession }
    users++
    clearTimeout(timer)
    onScopeDispose(() => {
      if (--users === 0) timer = setTimeout(end, handOverMs)
    })
    return running.session
  }
})

export const useMeshSession = (): MeshSession => sessionLenderOf(useDocumentContext().document)()
