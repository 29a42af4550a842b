import { closeSync, openSync, writeSync } from 'node:fs'

export type Point = [number, number, number]

export interface Triangle {
  vertices: Point[]
  /** By default, the true one. */
  normal?: Point
  attribute?: number
}

export function normalOf({ vertices: [a, b, c], normal }: Triangle): Point {
  if (normal) return normal
  const u = (axis: number) => Math.fround(b[axis]) - Math.fround(a[axis])
  const v = (axis: number) => Math.fround(c[axis]) - Math.fround(a[axis])
  const [x, y, z] = [u(1) * v(2) - u(2) * v(1), u(2) * v(0) - u(0) * v(2), u(0) * v(1) - u(1) * v(0)]
  const length = Math.sqrt(x * x + y * y + z * z) || 1
  return [x / length + 0, y / length + 0, z / length + 0]
}

const quad = (a: Point, b: Point, c: Point, d: Point): Triangle[] => [
  { vertices: [a, b, c] },
  { vertices: [a, c, d] },
]

/** Twelve triangles, two a face: bottom, top, front, back, left, right. */
export function cube(size = 1, origin: Point = [0, 0, 0]): Triangle[] {
  const corner = (digits: string) => origin.map((start, axis) => start + size * Number(digits[axis])) as Point
  const faces = [
    '000 010 110 100',
    '001 101 111 011',
    '000 100 101 001',
    '010 011 111 110',
    '000 001 011 010',
    '100 110 111 101',
  ]
  return faces.flatMap((face) => quad(...(face.split(' ').map(corner) as [Point, Point, Point, Point])))
}

export const tetrahedron = (): Triangle[] =>
  ['000 010 100', '000 100 001', '000 001 010', '100 010 001'].map((face) => ({
    vertices: face.split(' ').map((digits) => [...digits].map(Number) as Point),
  }))

/** `2 * around * across` triangles, made one by one so that there may be millions. */
export function* torus(around: number, across: number, radius = 30, tube = 10): Generator<Triangle> {
  const point = (i: number, j: number): Point => {
    const [u, v] = [(2 * Math.PI * (i % around)) / around, (2 * Math.PI * (j % across)) / across]
    const distance = radius + tube * Math.cos(v)
    return [distance * Math.cos(u), distance * Math.sin(u), tube * Math.sin(v)]
  }
  for (let i = 0; i < around; i++)
    for (let j = 0; j < across; j++)
      yield* quad(point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1))
}

export const flipped = ({ vertices: [a, b, c] }: Triangle): Triangle => ({ vertices: [a, c, b] })

export function stlRecords(triangles: Triangle[]) {
  const bytes = Buffer.alloc(50 * triangles.length)
  triangles.forEach((triangle, index) => {
    let at = 50 * index
    for (const point of [normalOf(triangle), ...triangle.vertices])
      for (const value of point) at = bytes.writeFloatLE(value, at)
    bytes.writeUInt16LE(triangle.attribute ?? 0, at)
  })
  return bytes
}

/** `header` is taken as Latin-1, so that it can hold any byte. */
export function binaryStl(triangles: Triangle[], { header = 'test model', count = triangles.length } = {}) {
  const start = Buffer.alloc(84)
  start.write(header, 0, 80, 'latin1')
  start.writeUInt32LE(count, 80)
  return Buffer.concat([start, stlRecords(triangles)])
}

export function facetText(triangle: Triangle, spell: (value: number) => string = String) {
  const numbers = (point: Point) => point.map(spell).join(' ')
  const vertices = triangle.vertices.map((point) => `      vertex ${numbers(point)}\n`).join('')
  return `  facet normal ${numbers(normalOf(triangle))}\n    outer loop\n${vertices}    endloop\n  endfacet\n`
}

export const asciiStlText = (triangles: Triangle[], name = 'test', spell?: (value: number) => string) =>
  `solid ${name}\n${triangles.map((triangle) => facetText(triangle, spell)).join('')}endsolid ${name}\n`

export const asciiStl = (triangles: Triangle[], name?: string) => Buffer.from(asciiStlText(triangles, name))

/** Writes a closed torus of `2 * around * across` triangles, without holding them all. */
export function writeTorusFile(
  path: string,
  around: number,
  across: number,
  encoding: 'binary' | 'ascii' = 'binary',
) {
  const fd = openSync(path, 'w')
  const spelled = new Map<number, string>()
  // As C's %e writes it. Each coordinate comes six times, and spelling it is most of the work.
  const spell = (value: number) =>
    spelled.get(value) ?? spelled.set(value, value.toExponential(6).replace(/(?<=e.)\d$/, '0$&')).get(value)!
  const write = (triangles: Triangle[]) =>
    writeSync(
      fd,
      encoding === 'binary'
        ? stlRecords(triangles)
        : Buffer.from(triangles.map((triangle) => facetText(triangle, spell)).join('')),
    )
  writeSync(
    fd,
    encoding === 'binary' ? binaryStl([], { count: 2 * around * across }) : Buffer.from('solid torus\n'),
  )
  const held: Triangle[] = []
  for (const triangle of torus(around, across)) {
    if (held.push(triangle) < 2048) continue
    write(held.splice(0))
    spelled.clear()
  }
  write(held)
  if (encoding === 'ascii') writeSync(fd, 'endsolid torus\n')
  closeSync(fd)
  return path
}
