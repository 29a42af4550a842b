/** A small seeded generator (a Weyl sequence through an integer mixer), so that every failure can be replayed. */
export function seededRandom(seed: number) {
  let state = seed >>> 0
  const next = () => {
    state = (state + 0x9e3779b9) >>> 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35)
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32
  }
  /** From 0 to `bound` - 1. */
  const below = (bound: number) => Math.floor(next() * bound)
  const bytes = (length: number) => {
    const buffer = Buffer.alloc(length)
    for (let index = 0; index < length; index++) buffer[index] = below(256)
    return buffer
  }
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)]
  return { next, below, bytes, pick }
}

export type Random = ReturnType<typeof seededRandom>

/** Damages a copy of `original` in one to four places: flips, extreme values, inserts, deletes or a cut. */
export function mutate(original: Uint8Array, random: Random) {
  let bytes = Buffer.from(original)
  for (let left = 1 + random.below(4); left > 0 && bytes.length > 0; left--) {
    const at = random.below(bytes.length)
    const kind = random.below(8)
    if (kind < 3) bytes[at] ^= 1 << random.below(8)
    else if (kind < 5) bytes.fill(random.pick([0, 0x7f, 0xff]), at, Math.min(at + 4, bytes.length))
    else if (kind === 5)
      bytes = Buffer.concat([bytes.subarray(0, at), random.bytes(1 + random.below(8)), bytes.subarray(at)])
    else if (kind === 6)
      bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + random.below(8))])
    else bytes = bytes.subarray(0, at)
  }
  return bytes
}
