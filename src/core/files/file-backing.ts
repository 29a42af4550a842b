import { fstatSync } from 'node:fs'
import { basename } from 'node:path'
import type { Backing } from '../bytes/backing'
import { closeWhenUnused } from './descriptors'
import { disk, readUpTo, readUpToSync } from './disk'
import { explainFileError, fileChangedError } from './file-errors'
import { FileGuard } from './file-guard'
import { KeptBytes } from './kept-bytes'

/** All that another thread needs to read the same bytes. */
export interface FileDescription {
  fd: number
  size: number
  name: string
  /** For a file that can change. The layers of kept bytes from `keptSince` on are younger than this backing. */
  guarded?: { path: string; cells: BigInt64Array; keptSince: number }
}

interface Read {
  fd: number
  target: Uint8Array
  position: number
}

/** The bytes that a file had at one moment. It gives those, whatever is written to the file later, or it throws. */
export class FileBacking implements Backing {
  readonly size: number
  private readonly guard: FileGuard | null
  private readonly kept: KeptBytes

  /** Borrows the descriptor. */
  constructor(readonly description: FileDescription) {
    const { size, guarded } = description
    this.size = size
    this.guard = guarded ? new FileGuard(guarded.path, guarded.cells) : null
    this.kept = new KeptBytes(guarded?.keptSince ?? 0)
  }

  /** Takes the descriptor over, and closes it once nothing refers to the backing. */
  static adopt(description: FileDescription): FileBacking {
    const backing = new FileBacking(description)
    closeWhenUnused(backing, description.fd)
    return backing
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    try {
      for (let settled = false; !settled;) {
        const { turn, reads, guard } = this.plan(target, offset)
        let count = 0
        for (const read of reads) count += await readUpTo(read.fd, read.target, read.position)
        const unchanged = !guard || guard.accepts(await disk.fstat(this.description.fd))
        settled = this.settle(turn, unchanged && count === target.length)
      }
    } catch (error) {
      throw explainFileError(error, `read ${this.description.name}`)
    }
  }

  readSync(target: Uint8Array, offset: number): void {
    try {
      for (let settled = false; !settled;) {
        const { turn, reads, guard } = this.plan(target, offset)
        let count = 0
        for (const read of reads) count += readUpToSync(read.fd, read.target, read.position)
        const unchanged = !guard || guard.accepts(fstatSync(this.description.fd, { bigint: true }))
        settled = this.settle(turn, unchanged && count === target.length)
      }
    } catch (error) {
      throw explainFileError(error, `read ${this.description.name}`)
    }
  }

  /** A write stamps a file before it changes the bytes, so `guard` is to be asked after the reads. */
  private plan(
    target: Uint8Array,
    offset: number,
  ): { turn?: number; reads: Read[]; guard: FileGuard | null } {
    const { fd } = this.description
    if (!this.guard) return { reads: [{ fd, target, position: offset }], guard: null }
    const { turn, kept } = this.guard
    this.kept.catchUp(kept)
    const reads = this.kept.split({ offset, length: target.length }).map((part) => ({
      fd: part.position === null ? fd : kept.fd,
      target: target.subarray(part.offset - offset, part.offset - offset + part.length),
      position: part.position ?? part.offset,
    }))
    return { turn, reads, guard: reads.some((read) => read.fd === fd) ? this.guard : null }
  }

  /** False if one of our own saves got in between, and the read must be done again. */
  private settle(turn: number | undefined, faithful: boolean): boolean {
    if (turn !== this.guard?.turn) return false
    if (!faithful) throw fileChangedError(basename(this.description.name))
    return true
  }
}
