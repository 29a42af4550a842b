import type { Fault, FaultPlaces, MeshPiece, MeshTotals, PlacedTriangle } from '@shared/mesh'
import type { Content } from '../../../bytes/content'
import { jobType } from '../../../jobs/job'

/** A piece whose key is among the `known` ones is streamed as that key alone. */
export const meshJob = jobType<
  { source: Content; known: string[]; limit: number },
  MeshTotals,
  MeshPiece | string
>('stl-view.mesh')

export const faultsJob = jobType<{ source: Content }, Partial<Record<Fault, FaultPlaces>>>('stl-view.faults')

export const triangleJob = jobType<
  { source: Content; by: 'byIndex' | 'byOffset'; value: number },
  PlacedTriangle | null
>('stl-view.triangle')
