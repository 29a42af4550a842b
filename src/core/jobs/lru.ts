export interface LruOptions<Value> {
  /** What a value counts against the capacity, 1 unless given. */
  weigh?: (value: Value) => number
  /** A value that has not been used for this long is dropped. */
  lifetimeMs?: number
}

/** Keeps the values used last, as far as they fit the capacity. The newest stays even if it alone is too heavy. */
export class Lru<Key, Value> {
  private readonly entries = new Map<Key, { value: Value; weight: number; expiry?: NodeJS.Timeout }>()
  private weight = 0

  constructor(
    private readonly capacity: number,
    private readonly options: LruOptions<Value> = {},
  ) {}

  get size(): number {
    return this.entries.size
  }

  /** Does not count as a use. */
  has(key: Key): boolean {
    return this.entries.has(key)
  }

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key)
    return entry && this.set(key, entry.value)
  }

  /** Gives the value back, so that a cache reads `lru.get(key) ?? lru.set(key, make())`. */
  set(key: Key, value: Value): Value {
    const { weigh, lifetimeMs } = this.options
    const weight = weigh?.(value) ?? 1
    this.delete(key)
    for (const oldest of this.entries.keys()) {
      if (this.weight + weight <= this.capacity) break
      this.delete(oldest)
    }
    const expiry = lifetimeMs ? setTimeout(() => this.delete(key), lifetimeMs).unref() : undefined
    this.entries.set(key, { value, weight, expiry })
    this.weight += weight
    return value
  }

  delete(key: Key): void {
    const entry = this.entries.get(key)
    if (!entry) return
    clearTimeout(entry.expiry)
    this.weight -= entry.weight
    this.entries.delete(key)
  }
}
