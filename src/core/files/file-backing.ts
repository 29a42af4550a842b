import { basename } from 'node:path'
import type { Backing } from '../bytes/backing'
import { closeWhenUnused } from './descriptors'
import { readUpTo, readUpToSync } from './disk'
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

  // The order matters. A write stamps the file before it changes a byte, so the check comes after the read. Our own
  // writes keep the old bytes first, so laying the kept ones over the result last undoes any that got in between.
  async read(target: Uint8Array, offset: number): Promise<void> {
    const { fd } = this.description
    try {
      const reads = this.plan(target, offset).fromFile
      let end = Infinity
      for (const read of reads)
        end = Math.min(end, endIfShort(read, await readUpTo(fd, read.target, read.position)))
      const unchanged = reads.length === 0 || !this.guard || (await this.guard.isUnchanged(fd))
      for (const read of this.keptReads(target, offset, unchanged ? end : 0))
        await readUpTo(read.fd, read.target, read.position)
    } catch (error) {
      throw explainFileError(error, `read ${this.description.name}`)
    }
  }

  readSync(target: Uint8Array, offset: number): void {
    const { fd } = this.description
    try {
      const reads = this.plan(target, offset).fromFile
      let end = Infinity
      for (const read of reads)
        end = Math.min(end, endIfShort(read, readUpToSync(fd, read.target, read.position)))
      const unchanged = reads.length === 0 || !this.guard || this.guard.isUnchangedSync(fd)
      for (const read of this.keptReads(target, offset, unchanged ? end : 0))
        readUpToSync(read.fd, read.target, read.position)
    } catch (error) {
      throw explainFileError(error, `read ${this.description.name}`)
    }
  }

  private plan(target: Uint8Array, offset: number): { fromFile: Read[]; fromKept: Read[] } {
    const kept = this.guard?.kept ?? { fd: -1, length: 0 }
    const [fromFile, fromKept]: Read[][] = [[], []]
    this.kept.catchUp(kept)
    for (const { offset: start, length, position } of this.kept.split({ offset, length: target.length })) {
      const part = target.subarray(start - offset, start - offset + length)
      if (position === null) fromFile.push({ fd: this.description.fd, target: part, position: start })
      else fromKept.push({ fd: kept.fd, target: part, position })
    }
    return { fromFile, fromKept }
  }

  /** What is left to read, given that the file's own bytes were good up to the offset `goodUntil`. */
  private keptReads(target: Uint8Array, offset: number, goodUntil: number): Read[] {
    const { fromFile, fromKept } = this.plan(target, offset)
    if (fromFile.some((read) => read.position + read.target.length > goodUntil))
      throw fileChangedError(basename(this.description.name))
    return fromKept
  }
}

const endIfShort = ({ target, position }: Read, count: number): number =>
  count < target.length ? position + count : Infinity
