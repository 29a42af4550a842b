import type { Fault, FaultPlaces, MeshPiece, MeshTotals, PlacedTriangle } from '@shared/mesh'
import type { Content } from '../../../bytes/content'
import { jobType } from '../../../jobs/job'

/** A piece whose key is among the `known` ones is streamed as that key alone. */
export const meshJob = jobType<
  { source: Content; known: string[]; limit: number },
  MeshTotals,
  MeshPiece | string
>('stl-mesh')

export const faultsJob = jobType<{ source: Content }, Partial<Record<Fault, FaultPlaces>>>('stl-faults')

export const triangleJob = jobType<
  { source: Content; by: 'byIndex' | 'byOffset'; value: number },
  PlacedTriangle | null
>('stl-triangle')
