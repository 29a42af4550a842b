// The loops that run once for every triangle of a batch. A triangle is 48 bytes: its normal and three vertices.

const capacity = 2048

export const records: usize = memory.data(capacity * 50, 16)
/** The last vertex is loaded as four floats, so there is room after it. */
export const floats: usize = memory.data(capacity * 48 + 16, 16)
export const attributes: usize = memory.data(capacity * 2, 16)
export const offsets: usize = memory.data(capacity * 8, 16)
/** The lowest and the highest finite coordinates, as four floats each. */
export const bounds: usize = memory.data(32, 16)
/** Twice the area, and six times the signed volume, as doubles. */
export const sums: usize = memory.data(16, 16)
export const suspects: usize = memory.data(capacity * 2, 16)

/** Takes 50-byte records apart. Every other record's floats are unaligned, so no typed array could lie over them. */
export function unpack(count: i32, firstOffset: f64): void {
  for (let index = 0; index < count; index++) {
    const from = records + index * 50
    const to = floats + index * 48
    v128.store(to, v128.load(from, 0, 1))
    v128.store(to, v128.load(from, 16, 1), 16)
    v128.store(to, v128.load(from, 32, 1), 32)
    store<u16>(attributes + index * 2, load<u16>(from, 48))
    store<f64>(offsets + index * 8, firstOffset + f64(index * 50))
  }
}

export function findBounds(count: i32): void {
  let low = f32x4.splat(Infinity)
  let high = f32x4.splat(-Infinity)
  for (let triangle = floats; triangle < floats + count * 48; triangle += 48) {
    for (let at = triangle + 12; at < triangle + 48; at += 12) {
      const read = v128.load(at)
      // This turns an infinity into a NaN, which pmin and pmax pass over.
      const vertex = f32x4.add(read, f32x4.sub(read, read))
      low = f32x4.pmin(low, vertex)
      high = f32x4.pmax(high, vertex)
    }
  }
  v128.store(bounds, low)
  v128.store(bounds, high, 16)
}

// @inline
function coordinate(at: usize): f64 {
  return f64(load<f32>(at))
}

/** Fills `sums`, with volumes taken from an apex. Lists the triangles that may have a fault, and gives their count. */
export function measure(count: i32, apexX: f64, apexY: f64, apexZ: f64, closeCosine: f64, slack: f64): i32 {
  let doubleArea: f64 = 0
  let sixfoldVolume: f64 = 0
  let suspectCount = 0
  for (let index = 0; index < count; index++) {
    const at = floats + index * 48
    const ax = coordinate(at + 12)
    const ay = coordinate(at + 16)
    const az = coordinate(at + 20)
    const ux = coordinate(at + 24) - ax
    const uy = coordinate(at + 28) - ay
    const uz = coordinate(at + 32) - az
    const vx = coordinate(at + 36) - ax
    const vy = coordinate(at + 40) - ay
    const vz = coordinate(at + 44) - az
    const x = uy * vz - uz * vy
    const y = uz * vx - ux * vz
    const z = ux * vy - uy * vx
    const length = sqrt(x * x + y * y + z * z)
    if (length < Infinity) {
      doubleArea += length
      sixfoldVolume += (ax - apexX) * x + (ay - apexY) * y + (az - apexZ) * z
    }
    const nx = coordinate(at)
    const ny = coordinate(at + 4)
    const nz = coordinate(at + 8)
    const stored = sqrt(nx * nx + ny * ny + nz * nz)
    const isSound = nx * x + ny * y + nz * z > closeCosine * stored * length && abs(stored - 1) < slack
    if (!isSound) store<u16>(suspects + 2 * suspectCount++, u16(index))
  }
  store<f64>(sums, doubleArea)
  store<f64>(sums, sixfoldVolume, 8)
  return suspectCount
}
