// A hash table that numbers points in the order they first come. Points are the same if their bits are, but -0 is +0.

const batchCapacity = 2048
/** A slot holds a vertex's number plus one, below a few bits of its hash that spare most comparisons. */
const numberMask: u32 = 0xffffff

const recentBits = 13

export const batch: usize = memory.data(batchCapacity * 48, 16)
/** The points of a batch, with most repeats left out: x, y, z and the hash, for which the number is later put. */
const points: usize = memory.data(batchCapacity * 48 + 16, 16)
/** By the top of a hash, the point that last had it. */
const recent: usize = memory.data(2 << recentBits, 16)

let vertices: usize = 0
let slots: usize = 0
let slotMask: u32 = 0
let vertexCount: u32 = 0

/** The table starts with `slotCount` slots, a power of two, and grows in place. */
export function placeTable(verticesAt: usize, slotsAt: usize, slotCount: u32): void {
  vertices = verticesAt
  slots = slotsAt
  slotMask = slotCount - 1
  // A fresh page that is read before it is written costs two page faults, which would be most of the work.
  clearTable()
}

export function countVertices(): u32 {
  return vertexCount
}

export function clearTable(): void {
  vertexCount = 0
  memory.fill(slots, 0, 4 * (slotMask + 1))
}

// @inline
function plain(bits: u32): u32 {
  return select<u32>(0, bits, bits === 0x80000000)
}

// @inline
function hashOf(x: u32, y: u32, z: u32): u32 {
  const mixed = u64(x) * 0x1f3d5b79a3c5e7 + u64(y) * 0x1a2f9e3779b97f + u64(z) * 0x165667b19e3779
  return u32(((mixed ^ (mixed >> 29)) * 0x1b873593cc9e2d) >> 32)
}

// @inline
function find(x: u32, y: u32, z: u32, hash: u32): u32 {
  const tag = hash & ~numberMask
  let slot = hash & slotMask
  for (let entry = load<u32>(slots + 4 * slot); entry !== 0; entry = load<u32>(slots + 4 * slot)) {
    if ((entry & ~numberMask) === tag) {
      const known = (entry & numberMask) - 1
      const at = vertices + 12 * known
      if (((load<u32>(at) ^ x) | (load<u32>(at, 4) ^ y) | (load<u32>(at, 8) ^ z)) === 0) return known
    }
    slot = (slot + 1) & slotMask
  }
  const added = vertices + 12 * vertexCount
  store<u32>(added, x)
  store<u32>(added, y, 4)
  store<u32>(added, z, 8)
  store<u32>(slots + 4 * slot, tag | ++vertexCount)
  return vertexCount - 1
}

/** Keeps the table at most two thirds full. */
function reserve(more: u32): void {
  const count = vertexCount
  if (3 * (count + more) <= 2 * (slotMask + 1)) return
  while (3 * (count + more) > 2 * (slotMask + 1)) slotMask = 2 * slotMask + 1
  clearTable()
  for (let at = vertices; at < vertices + 12 * count; at += 12) {
    const x = load<u32>(at)
    const y = load<u32>(at, 4)
    const z = load<u32>(at, 8)
    find(x, y, z, hashOf(x, y, z))
  }
}

export function numberOf(x: u32, y: u32, z: u32): u32 {
  reserve(1)
  return find(plain(x), plain(y), plain(z), hashOf(plain(x), plain(y), plain(z)))
}

/** Fills `points`, sets each corner to its point, and gives the end of the points. It has no branch to mispredict. */
function gatherPoints(count: u32, corners: usize): usize {
  let pointCount: u32 = 0
  let corner = corners
  for (let triangle = batch; triangle < batch + 48 * count; triangle += 48) {
    for (let at = triangle + 12; at < triangle + 48; at += 12, corner += 4) {
      const x = plain(load<u32>(at))
      const y = plain(load<u32>(at, 4))
      const z = plain(load<u32>(at, 8))
      const hash = hashOf(x, y, z)
      const slot = recent + 2 * (hash >> (32 - recentBits))
      const candidate = u32(load<u16>(slot))
      const known = points + 16 * candidate
      const difference = (load<u32>(known) ^ x) | (load<u32>(known, 4) ^ y) | (load<u32>(known, 8) ^ z)
      const isNew = u32(difference !== 0) | u32(candidate >= pointCount)
      const added = points + 16 * pointCount
      store<u32>(added, x)
      store<u32>(added, y, 4)
      store<u32>(added, z, 8)
      store<u32>(added, hash, 12)
      const point = select<u32>(pointCount, candidate, isNew)
      store<u16>(slot, u16(point))
      store<u32>(corner, point)
      pointCount += isNew
    }
  }
  return points + 16 * pointCount
}

/** Writes the numbers of the vertices of `count` triangles in `batch` to `corners`. */
export function weld(count: u32, corners: usize): void {
  reserve(3 * count)
  const end = gatherPoints(count, corners)

  // Reads that nothing waits for miss the cache side by side, where the lookups would miss it one by one.
  let touched: u32 = 0
  for (let at = points; at < end; at += 16) touched ^= load<u32>(slots + 4 * (load<u32>(at, 12) & slotMask))
  store<u32>(end, touched)

  for (let at = points; at < end; at += 16)
    store<u32>(at, find(load<u32>(at), load<u32>(at, 4), load<u32>(at, 8), load<u32>(at, 12)), 12)
  for (let at = corners; at < corners + 12 * count; at += 4)
    store<u32>(at, load<u32>(points + 16 * load<u32>(at), 12))
}
