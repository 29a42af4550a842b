import type { Ref } from 'vue'
import { loadMesh } from '@shared/bridge/stl'
import type { MeshPiece, MeshTotals } from '@shared/mesh'
import { runTask } from '../../app/tasks'
import type { Viewer } from './scene/viewer'

/** The first load shows each piece as it comes. After an edit, the changed pieces take their places all at once. */
export async function streamMesh(
  id: number,
  viewer: Viewer,
  progress: Ref<number>,
  signal: AbortSignal,
): Promise<MeshTotals> {
  const { model } = viewer
  const known = model.keys
  const keys = new Set<string>()
  const held: MeshPiece[] = []
  progress.value = 0
  const onItem = (item: MeshPiece | string): void => {
    keys.add(typeof item === 'string' ? item : item.key)
    if (typeof item === 'string') return
    if (known.length > 0) return void held.push(item)
    model.addPiece(item)
    // Each frame draws all that has come so far, so frames grow rarer as the mesh grows.
    if (keys.size <= 4 || keys.size % 8 === 0) viewer.fitUnlessMoved()
  }
  const onProgress = (done: number, total: number): void => void (progress.value = done / total)
  const totals = await runTask('Loading the 3D view', loadMesh, { id, known }, { signal, onItem, onProgress })
  for (const piece of held) model.addPiece(piece)
  model.keepOnly(keys)
  // An edit leaves the camera alone, or a moved vertex would seem to shrink the rest.
  if (known.length === keys.size) viewer.invalidate()
  else viewer.fitUnlessMoved()
  return totals
}
