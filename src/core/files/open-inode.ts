import { randomUUID } from 'node:crypto'
import type { BigIntStats } from 'node:fs'
import type { ByteRange } from '@shared/range'
import { Content } from '../bytes/content'
import { closeWhenUnused } from './descriptors'
import { disk, ignore } from './disk'
import { FileBacking } from './file-backing'
import { explainFileError } from './file-errors'
import { FileGuard } from './file-guard'
import { identityOf, sameStamp, stampOf, type FileStamp } from './file-stamp'
import { appendLayer } from './kept-bytes'
import type { RangeMap } from './range-map'
import { openTemporary } from './spool'
import { entryPath, makeFolder, stateFolder } from './state-folder'

const openInodes = new Map<string, WeakRef<OpenInode>>()
const queues = new Map<string, Promise<unknown>>()

/** Whatever opens a file or writes into it takes its turn, so that nothing here sees a half-written one. */
export function inTurn<Result>(identity: string, work: () => Promise<Result>): Promise<Result> {
  const result = (queues.get(identity) ?? Promise.resolve()).then(work)
  const last: Promise<unknown> = result
    .catch(ignore)
    .then(() => queues.get(identity) === last && queues.delete(identity))
  queues.set(identity, last)
  return result
}

/** A file on disk as it was between two of our writes. Workers see it as a plain FileBacking. */
export class FileVersion extends FileBacking {
  /** The file that a save put in its place, and where its bytes went. */
  successor: { version: FileVersion; moves: RangeMap } | null = null
  /** We, and no other program, put other bytes at its path. */
  overwrittenHere = false
  /** While a write of ours replaces it, what is at its path says nothing about other programs. */
  replacements = 0
  hasCopy = false

  constructor(
    readonly inode: OpenInode,
    /** The name by which it was last opened. */
    public path: string,
    public stamp: FileStamp,
  ) {
    const { fd, name, guard } = inode
    const guarded = { path: guard.path, cells: guard.cells, keptSince: guard.kept.length }
    super({ fd, name, size: stamp.size, guarded })
  }

  /** Whether its bytes can still be read. A file that was replaced or deleted lives on behind its descriptor. */
  async isIntact(): Promise<boolean> {
    return this.hasCopy || this.inode.isUnchanged()
  }

  /** Copies it all aside, so that it stays readable whatever another program does to the file. */
  keepCopy(): Promise<void> {
    return inTurn(this.inode.identity, async () => {
      if (this.inode.current !== this) return
      await this.inode.keep([{ offset: 0, length: this.size }])
      this.hasCopy = true
    })
  }
}

/** A regular file that this process reads, under any of its names. There is one descriptor for all its versions. */
export class OpenInode {
  readonly identity: string
  readonly guard: FileGuard
  readonly isSparse: boolean
  current: FileVersion
  private keptFd: number | undefined

  /** Takes the descriptor over. `name` is for messages. */
  constructor(
    readonly fd: number,
    stats: BigIntStats,
    path: string,
    readonly name: string,
  ) {
    this.identity = identityOf(stats)
    this.isSparse = stats.blocks * 512n < stats.size
    this.guard = new FileGuard(path)
    this.guard.expect(stats)
    this.current = new FileVersion(this, path, stampOf(stats))
    closeWhenUnused(this, fd)
    openInodes.set(this.identity, new WeakRef(this))
  }

  /** The open file that these are the stats of, unless another program has written to it. */
  static async find(stats: BigIntStats): Promise<OpenInode | null> {
    const inode = openInodes.get(identityOf(stats))?.deref()
    if (inode && (await inode.isUnchanged())) return inode
    openInodes.delete(identityOf(stats))
    return null
  }

  async isUnchanged(): Promise<boolean> {
    const unchanged = await this.guard.isUnchanged(this.fd).catch(ignore)
    if (!unchanged) this.guard.spoil()
    return unchanged === true
  }

  /** Keeps ranges of the current version, for it and for all before it. Call it in the file's turn. */
  async keep(ranges: readonly ByteRange[], advance: (count: number) => void = ignore): Promise<void> {
    if (this.current.hasCopy || this.current.size === 0) return
    try {
      if (this.keptFd === undefined) closeWhenUnused(this, (this.keptFd = await openKeptFile()))
      const end = await appendLayer(
        this.keptFd,
        this.guard.kept.length,
        Content.of(this.current),
        ranges,
        advance,
      )
      this.guard.publishKept(this.keptFd, end)
    } catch (error) {
      if (this.keptFd !== undefined) await disk.ftruncate(this.keptFd, this.guard.kept.length).catch(ignore)
      throw explainFileError(error, `keep the earlier bytes of ${this.name} in ${stateFolder()}`)
    }
  }

  /** On an overlay file system, as in a container, merely opening a file for writing moves its change time. */
  async openForWriting(path: string): Promise<number> {
    const before = stampOf(await disk.fstat(this.fd))
    return this.whileWriting(async () => {
      try {
        return await disk.open(path, 'r+')
      } finally {
        const stats = await disk.fstat(this.fd).catch(ignore)
        if (!sameStamp(before, stats && stampOf(stats))) this.guard.spoil()
      }
    })
  }

  /** Lets `write` change ranges that are kept, without readers taking it for another program. */
  async whileWriting<Result>(write: () => Promise<Result>): Promise<Result> {
    this.guard.nextTurn()
    try {
      return await write()
    } finally {
      const stats = await disk.fstat(this.fd).catch(ignore)
      if (stats) this.guard.expect(stats)
      this.guard.nextTurn()
    }
  }
}

/** The temporary folder comes second, since it is often held in memory. */
const openKeptFile = (): Promise<number> =>
  makeFolder(stateFolder())
    .then(() => openTemporary(entryPath(randomUUID(), 'part')))
    .catch(() => openTemporary())
