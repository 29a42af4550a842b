import type { ByteRange } from './range'

export const edgeFaults = ['openEdges', 'nonManifoldEdges', 'misorientedEdges'] as const
export const triangleFaults = [
  'nonFiniteTriangles',
  'degenerateTriangles',
  'wrongNormals',
  'missingNormals',
  'unscaledNormals',
] as const

export type EdgeFault = (typeof edgeFaults)[number]
export type TriangleFault = (typeof triangleFaults)[number]
export type Fault = EdgeFault | TriangleFault

/** Each in the singular and the plural. */
export const faultNouns: Record<Fault, [string, string]> = {
  openEdges: ['open edge', 'open edges'],
  nonManifoldEdges: ['non-manifold edge', 'non-manifold edges'],
  misorientedEdges: ['inconsistently wound edge', 'inconsistently wound edges'],
  nonFiniteTriangles: ['non-finite triangle', 'non-finite triangles'],
  degenerateTriangles: ['degenerate triangle', 'degenerate triangles'],
  wrongNormals: ['wrong normal', 'wrong normals'],
  missingNormals: ['missing normal', 'missing normals'],
  unscaledNormals: ['unscaled normal', 'unscaled normals'],
}

/** The summary of an STL. What comes from the edge check is null if the mesh is too large for one. */
export type MeshSummary = {
  encoding: 'binary' | 'ascii'
  triangles: number
  solids: number
  bounds: { min: number[]; max: number[] } | null
  size: number[] | null
  area: number
  volume: number
  vertices: number | null
  shells: number | null
  watertight: boolean | null
  colours: string | null
} & Record<EdgeFault, number | null> &
  Record<TriangleFault, number>

export interface PlacedTriangle extends ByteRange {
  index: number
  /** ASCII only. */
  line?: number
  /** Three numbers a vertex. */
  vertices: number[]
}

/** Past this many triangles, the view gets a reduced mesh. */
export const viewTriangleLimit = 2_000_000
/** So many faults of each kind can be marked and stepped through. */
export const markedFaultLimit = 100_000

export const noColour = -1

/** Some triangles for the view, welded and indexed. */
export interface MeshPiece {
  /** A digest of the rest. */
  key: string
  positions: Float32Array
  corners: Uint16Array
  /** The index of its first triangle in the file or, in a reduced mesh, of each. */
  triangles: number | Float64Array
  /** 0xRRGGBB or `noColour` for each triangle. Null if none has a colour. */
  colours: Int32Array | null
}

export interface MeshTotals {
  triangles: number
  shown: number
}

export interface FaultPlaces {
  /** Ascending, without repeats. */
  triangles: Float64Array
  /** For edges: six numbers each. */
  segments?: Float32Array
}
