/** Where a job writes its output. The caller may reuse `bytes` as soon as `write` returns. */
export interface Sink {
  write(bytes: Uint8Array): void
}

/** Gathers output that is known to be small. */
export class MemorySink implements Sink {
  private readonly parts: Buffer[] = []

  write(bytes: Uint8Array): void {
    this.parts.push(Buffer.from(bytes))
  }

  bytes(): Buffer {
    return Buffer.concat(this.parts)
  }
}
