import { effectScope, onScopeDispose, ref, shallowRef, watch, watchEffect, type Ref } from 'vue'
import { findFaults, findTriangle } from '@shared/bridge/stl'
import { faultNouns, type Fault, type FaultPlaces, type MeshTotals, type PlacedTriangle } from '@shared/mesh'
import { call } from '../../app/bridge'
import { useInspection } from '../../app/inspection'
import { useLatest, type Latest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import { look } from './look'
import { Viewer } from './scene/viewer'
import { meshSummary } from './state'
import { streamMesh } from './stream-mesh'

/** The model of one tab: what is drawn, and how it follows the document and the cursor. */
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

function startSession(id: number): MeshSession {
  const workspace = useWorkspace()
  const inspection = useInspection()
  const contextLost = ref(false)
  const screenAxes: MeshSession['screenAxes'] = shallowRef([])
  const progress = ref(0)
  const attempt = ref(0)
  const version = (): number | null => (workspace.tab?.id === id ? workspace.tab.version : null)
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
    () => (viewer && version() !== null ? `${version()} ${attempt.value}` : null),
    (signal) => streamMesh(id, viewer as Viewer, progress, signal),
    { delayMs: typingPauseMs },
  )
  const hasFaults = (): boolean => Object.keys(faultNouns).some((fault) => meshSummary()?.[fault as Fault])
  const faults = useLatest(
    () => (version() !== null && hasFaults() ? inspection.report?.version : null),
    (signal) => call(findFaults, { id }, { signal }),
  )
  const offset = (): number => workspace.view?.selection?.offset ?? workspace.view?.cursor ?? 0
  const atCursor = useLatest(
    () => (version() === null ? null : `${version()} ${offset()}`),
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
    if (found) workspace.viewOf(id)?.select({ offset: found.offset, length: found.length })
  }

  const loadAgain = (): void => void attempt.value++
  return { viewer, contextLost, screenAxes, mesh, progress, faults, atCursor, selectTriangle, loadAgain }
}

let current: { id: number; session: MeshSession; users: number; stop(): void } | null = null

/** Long enough for the preview and the large view to hand the session over. */
const handOverMs = 1000

/** The session of the active tab. It ends, and frees all its memory, soon after its last view has closed. */
export function useMeshSession(): MeshSession {
  const { id } = useWorkspace().active().tab
  if (current?.id !== id) {
    current?.stop()
    const scope = effectScope(true)
    current = {
      id,
      session: scope.run(() => startSession(id)) as MeshSession,
      users: 0,
      stop: () => scope.stop(),
    }
  }
  const used = current
  used.users++
  onScopeDispose(() => {
    used.users--
    setTimeout(() => {
      if (used.users > 0) return
      used.stop()
      if (current === used) current = null
    }, handOverMs)
  })
  return used.session
}
