import { areaVector, trueNormal } from '../triangle'

/** Two degrees. */
export const angleTolerance = 0.035
export const lengthTolerance = 0.01
/** How far a coordinate written with seven digits may be from the one that its normal was computed from. */
const coordinateError = 2e-6

export type NormalFault = 'wrongNormals' | 'missingNormals' | 'unscaledNormals'

/** What is wrong with a stored normal. The thinner a triangle is, the less its rounded vertices say. */
export function normalFault(floats: Float32Array, at: number): NormalFault | null {
  const [x, y, z] = [floats[at], floats[at + 1], floats[at + 2]]
  const length = Math.sqrt(x * x + y * y + z * z)
  if (!(length < Infinity)) return 'missingNormals'
  const expected = trueNormal(floats, at)
  if (!expected) return null
  if (length === 0) return 'missingNormals'
  const angle = Math.acos(Math.min(1, (x * expected[0] + y * expected[1] + z * expected[2]) / length))
  if (angle > angleTolerance && angle > angleTolerance + uncertainty(floats, at)) return 'wrongNormals'
  return Math.abs(length - 1) > lengthTolerance ? 'unscaledNormals' : null
}

function uncertainty(floats: Float32Array, at: number): number {
  let magnitude = 0
  let span = 0
  for (let index = 0; index < 9; index++) {
    const coordinate = floats[at + 3 + index]
    magnitude = Math.max(magnitude, Math.abs(coordinate))
    span = Math.max(span, Math.abs(coordinate - floats[at + 3 + ((index + 3) % 9)]))
  }
  const [x, y, z] = areaVector(floats, at)
  return (coordinateError * magnitude * span) / Math.sqrt(x * x + y * y + z * z)
}
