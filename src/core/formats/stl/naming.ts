import type { Json, Operation } from '@shared/structure'

export const axisNames = ['x', 'y', 'z']
export const vectorNames = ['Normal', 'Vertex 1', 'Vertex 2', 'Vertex 3']

export const triangleValue = (vertices: string[][]): string =>
  vertices.map((vertex) => `(${vertex.join(' ')})`).join(' ')

export const changeNames = [
  'fixCount',
  'clearHeader',
  'padLastRecord',
  'mendNormals',
  'recomputeNormals',
  'endSolids',
  'remove',
] as const

export type ChangeName = (typeof changeNames)[number]

export const stlChange = (name: ChangeName, args?: Json): Operation => ({
  owner: 'stl',
  name,
  ...(args !== undefined && { args }),
})
