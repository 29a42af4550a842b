export const axisNames = ['x', 'y', 'z']
export const vectorNames = ['Normal', 'Vertex 1', 'Vertex 2', 'Vertex 3']

export const triangleValue = (vertices: string[][]): string =>
  vertices.map((vertex) => `(${vertex.join(' ')})`).join(' ')
