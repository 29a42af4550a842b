import type { Control } from '../../../jobs/job'
import type { TriangleBatch } from '../batch'
import { Measures } from './measures'
import { edgeLimits, Topology, type Connections, type EdgeLimits } from './topology'

export interface Analysis {
  measures: Measures
  /** Null if the mesh is past the limits of the edge check. */
  connections: Connections | null
}

export interface AnalysisOptions {
  /** An upper bound on the triangles, and whether there are exactly so many. */
  most: number
  exact: boolean
  keptPlaces: number
  limits?: EdgeLimits
}

/** A facet as exporters write it is some six times as long as the shortest. */
const usualShare = 1 / 6

export function analyse(
  batches: Iterable<TriangleBatch>,
  { most, exact, keptPlaces, limits = edgeLimits }: AnalysisOptions,
  control: Control,
): Analysis {
  const measures = new Measures(keptPlaces)
  const size = { most, expected: exact ? most : most * usualShare }
  let topology = exact && most > limits.triangles ? null : new Topology(size, keptPlaces, limits)
  for (const batch of batches) {
    measures.add(batch)
    if (!topology?.add(batch)) topology = null
  }
  return { measures, connections: topology?.connect(control) ?? null }
}
