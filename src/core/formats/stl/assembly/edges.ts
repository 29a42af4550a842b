// Sorts the triangles' sides by their lower vertex, and matches them within each such bucket by their upper one.
// That takes linear time even where a million triangles meet at one vertex. A side is 4 × triangle + corner.

/** How the triangles at an edge use it. A sound edge is run along once each way. */
const upward: u8 = 1
const downward: u8 = 2
const bothWays: u8 = 3
const sameWayTwice: u8 = 4
const crowded: u8 = 5

/** The kinds are open, non-manifold and inconsistently wound, counted from 0. */
declare function reportEdge(kind: u32, triangle: u32, lower: u32, upper: u32): void

let corners: usize = 0
let sides: usize = 0
/** A forest of triangles, with one tree for each shell. Each holds how far back its parent is. */
let parents: usize = 0
let bucketEnds: usize = 0
/** By upper vertex, for the bucket in hand: the edge's first side, and its use. */
let firstSides: usize = 0
let uses: usize = 0
let shells: u32 = 0

/** `free` has 16 bytes for each triangle, 9 for each vertex, and 4 more. */
export function placeEdges(cornersAt: usize, free: usize, triangles: u32, vertices: u32): void {
  corners = cornersAt
  sides = free
  parents = sides + 12 * triangles
  bucketEnds = parents + 4 * triangles
  firstSides = bucketEnds + 4 * vertices + 4
  uses = firstSides + 4 * vertices
  memory.fill(parents, 0, uses + vertices - parents)
}

export function countShells(): u32 {
  return shells
}

// @inline
function item(array: usize, index: u32): u32 {
  return load<u32>(array + 4 * index)
}

// @inline
function increment(array: usize, index: u32): u32 {
  const before = item(array, index)
  store<u32>(array + 4 * index, before + 1)
  return before
}

/** A triangle with a repeated vertex is a line or a point, which has no part in the surface. */
export function countSides(start: u32, end: u32): void {
  for (let triangle = start; triangle < end; triangle++) {
    const a = item(corners, 3 * triangle)
    const b = item(corners, 3 * triangle + 1)
    const c = item(corners, 3 * triangle + 2)
    if (a === b || b === c || c === a) continue
    increment(bucketEnds, min(a, b) + 1)
    increment(bucketEnds, min(b, c) + 1)
    increment(bucketEnds, min(c, a) + 1)
    shells++
  }
}

export function sumBuckets(start: u32, end: u32): void {
  for (let vertex = start; vertex < end; vertex++)
    store<u32>(bucketEnds + 4 * vertex, item(bucketEnds, vertex) + item(bucketEnds, vertex + 1), 4)
}

export function fillBuckets(start: u32, end: u32): void {
  for (let triangle = start; triangle < end; triangle++) {
    const a = item(corners, 3 * triangle)
    const b = item(corners, 3 * triangle + 1)
    const c = item(corners, 3 * triangle + 2)
    if (a === b || b === c || c === a) continue
    store<u32>(sides + 4 * increment(bucketEnds, min(a, b)), 4 * triangle)
    store<u32>(sides + 4 * increment(bucketEnds, min(b, c)), 4 * triangle + 1)
    store<u32>(sides + 4 * increment(bucketEnds, min(c, a)), 4 * triangle + 2)
  }
}

export function matchBuckets(start: u32, end: u32): void {
  for (let lower = start; lower < end; lower++) {
    const first = sides + 4 * (lower === 0 ? 0 : item(bucketEnds, lower - 1))
    const last = sides + 4 * item(bucketEnds, lower)
    for (let at = first; at < last; at += 4) {
      const side = load<u32>(at)
      const corner = side - (side >> 2)
      const from = item(corners, corner)
      const to = item(corners, select<u32>(corner - 2, corner + 1, (side & 3) === 2))
      const upper = max(from, to)
      const way = select<u8>(upward, downward, from === lower)
      const use = load<u8>(uses + upper)
      store<u32>(at, upper)
      if (use === 0) {
        store<u8>(uses + upper, way)
        store<u32>(firstSides + 4 * upper, side)
      } else {
        store<u8>(uses + upper, use >= bothWays ? crowded : use === way ? sameWayTwice : bothWays)
        join(item(firstSides, upper) >> 2, side >> 2)
      }
    }
    for (let at = first; at < last; at += 4) {
      const upper = load<u32>(at)
      const use = load<u8>(uses + upper)
      store<u8>(uses + upper, 0)
      if (use === 0 || use === bothWays) continue
      reportEdge(
        use === crowded ? 1 : use === sameWayTwice ? 2 : 0,
        item(firstSides, upper) >> 2,
        lower,
        upper,
      )
    }
  }
}

// @inline
function join(one: u32, other: u32): void {
  const a = rootOf(one)
  const b = rootOf(other)
  if (a === b) return
  store<u32>(parents + 4 * max(a, b), max(a, b) - min(a, b))
  shells--
}

// @inline
function rootOf(triangle: u32): u32 {
  let node = triangle
  for (let step = item(parents, node); step !== 0; step = item(parents, node)) {
    // Each node on the way is moved up to its grandparent, which keeps the trees flat.
    step += item(parents, node - step)
    store<u32>(parents + 4 * node, step)
    node -= step
  }
  return node
}
