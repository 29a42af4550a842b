/** A triangle is twelve floats: its normal, then its three vertices. */
export const floatsPerTriangle = 12

/** Twice the triangle's area, along the normal that the right-hand rule gives its vertices. */
export function areaVector(floats: ArrayLike<number>, at = 0): [number, number, number] {
  const ux = floats[at + 6] - floats[at + 3]
  const uy = floats[at + 7] - floats[at + 4]
  const uz = floats[at + 8] - floats[at + 5]
  const vx = floats[at + 9] - floats[at + 3]
  const vy = floats[at + 10] - floats[at + 4]
  const vz = floats[at + 11] - floats[at + 5]
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]
}

/** The unit normal that the vertices call for, or null if they span no area. */
export function trueNormal(floats: ArrayLike<number>, at = 0): number[] | null {
  const [x, y, z] = areaVector(floats, at)
  const length = Math.sqrt(x * x + y * y + z * z)
  // Adding 0 turns -0 into 0.
  return length > 0 && length < Infinity ? [x / length + 0, y / length + 0, z / length + 0] : null
}
