// A hash table that numbers points in the order they first come. Points are the same if their bits are, but -0 is +0.

const batchCapacity = 2048
/** A slot holds a vertex's number plus one, below a few bits of its hash that spare most comparisons. */
const numberMask: u32 = 0xffffff

export const batch: usize = memory.data(batchCapacity * 48, 16)
const hashes: usize = memory.data(batchCapacity * 12 + 4, 16)

let vertices: usize = 0
let slots: usize = 0
let slotMask: u32 = 0
let vertexCount: u32 = 0

/** The table starts with `slotCount` slots, a power of two, and grows in place. */
export function placeTable(verticesAt: usize, slotsAt: usize, slotCount: u32): void {
  vertices = verticesAt
  slots = slotsAt
  slotMask = slotCount - 1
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
  clearTable()
  while (3 * (count + more) > 2 * (slotMask + 1)) slotMask = 2 * slotMask + 1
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

/** Writes the numbers of the vertices of `count` triangles in `batch` to `corners`. */
export function weld(count: u32, corners: usize): void {
  reserve(3 * count)
  const end = batch + 48 * count
  let next = hashes
  for (let triangle = batch; triangle < end; triangle += 48) {
    for (let at = triangle + 12; at < triangle + 48; at += 12, next += 4)
      store<u32>(next, hashOf(plain(load<u32>(at)), plain(load<u32>(at, 4)), plain(load<u32>(at, 8))))
  }

  // Reads that nothing waits for miss the cache side by side, where the lookups would miss it one by one.
  let touched: u32 = 0
  for (let at = hashes; at < next; at += 4) touched ^= load<u32>(slots + 4 * (load<u32>(at) & slotMask))
  store<u32>(next, touched)

  let done: usize = 0
  for (let triangle = batch; triangle < end; triangle += 48) {
    for (let at = triangle + 12; at < triangle + 48; at += 12, done += 4) {
      const hash = load<u32>(hashes + done)
      store<u32>(
        corners + done,
        find(plain(load<u32>(at)), plain(load<u32>(at, 4)), plain(load<u32>(at, 8)), hash),
      )
    }
  }
}
