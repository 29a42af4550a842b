/** Counts the faults of one kind, and keeps the places of the first few. */
export class Tally {
  count = 0
  readonly triangles: number[] = []
  /** For edges: the coordinates of both ends. */
  readonly segments: number[] = []

  constructor(private readonly kept: number) {}

  /** Whether the place was kept. */
  add(triangle: number): boolean {
    if (this.count++ >= this.kept) return false
    this.triangles.push(triangle)
    return true
  }
}

export const talliesOf = <Kind extends string>(kinds: readonly Kind[], kept: number): Record<Kind, Tally> =>
  Object.fromEntries(kinds.map((kind) => [kind, new Tally(kept)])) as Record<Kind, Tally>
