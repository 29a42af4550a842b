import { randomUUID } from 'node:crypto'
import type { BigIntStats } from 'node:fs'
import type { ByteRange } from '@shared/range'
import { Content } from '../bytes/content'
import { closeWhenUnused } from './descriptors'
import { disk, ignore, statIfPresent } from './disk'
import { FileBacking } from './file-backing'
import { explainFileError } from './file-errors'
import { fileEvents } from './file-events'
import { FileGuard } from './file-guard'
import { digestRanges, sampleRanges } from './file-samples'
import { identityOf, looksAlike, sameStamp, stampOf, type FileStamp } from './file-stamp'
import { appendLayer } from './kept-bytes'
import type { RangeMap } from './range-map'
import { openTemporary } from './spool'
import { entryPath, makeFolder, stateFolder } from './state-folder'

/** The latest by real path, and by identity. Either is only a candidate. */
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

/** The time between two of our writes to a file. It spans several versions if the file grows. */
export class Era {
  /** While a write of ours replaces the file, what is at its path says nothing about other programs. */
  replacements = 0
  /** What that write left at the path. */
  replacedBy: FileStamp | null = null
  /** What a write left that could neither finish nor be rolled back. Its journal will put that right. */
  tornAs: FileStamp | null = null
}

/** A file on disk as it was at one moment. Workers see it as a plain FileBacking. */
export class FileVersion extends FileBacking {
  /** The file that a save put in its place, and where its bytes went. */
  successor: { version: FileVersion; moves: RangeMap } | null = null
  hasCopy = false

  constructor(
    readonly inode: OpenInode,
    /** The name by which it was last opened. */
    public path: string,
    public stamp: FileStamp,
    readonly era = new Era(),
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

  private constructor(
    readonly fd: number,
    stats: BigIntStats,
    path: string,
    private realPath: string,
    readonly name: string,
  ) {
    this.identity = identityOf(stats)
    this.isSparse = stats.blocks * 512n < stats.size
    this.guard = new FileGuard(path)
    this.current = new FileVersion(this, path, stampOf(stats))
  }

  /** Takes the descriptor over. `name` is for messages. */
  static async adopt(
    fd: number,
    stats: BigIntStats,
    { path, realPath, name }: Record<'path' | 'realPath' | 'name', string>,
  ): Promise<OpenInode> {
    const inode = new OpenInode(fd, stats, path, realPath, name)
    inode.guard.expect(stats, await sampleDigest(fd, stats))
    closeWhenUnused(inode, fd)
    for (const key of [realPath, inode.identity]) openInodes.set(key, new WeakRef(inode))
    fileEvents.emit('opened', { name, size: inode.current.size, guard: inode.guard })
    return inode
  }

  /**
   * The open file that is at a real path, unless another program has changed its bytes. Give `fd` if the path has been
   * opened. Call it in the file's turn.
   */
  static async find(realPath: string, stats: BigIntStats, fd?: number): Promise<OpenInode | null> {
    for (const inode of new Set([realPath, identityOf(stats)].map((key) => openInodes.get(key)?.deref()))) {
      if (!inode || !(await inode.isNamed(realPath, fd)) || !(await inode.verify())) continue
      if (fd !== undefined && !(await inode.guard.matchesSamples(fd))) continue
      inode.realPath = realPath
      openInodes.set(realPath, new WeakRef(inode))
      return inode
    }
    return null
  }

  /** Whether a path that led to this file still does. */
  isAt(path: string): Promise<boolean> {
    return this.resembles(() => statIfPresent(path))
  }

  /** Whether any real path leads to this file. Another name needs a cause: a hard link, or a rename. */
  async isNamed(realPath: string, fd?: number): Promise<boolean> {
    const look = (): Promise<BigIntStats | null> =>
      fd === undefined ? statIfPresent(realPath) : disk.fstat(fd)
    try {
      if (!(await this.resembles(look))) return false
      if (realPath === this.realPath) return true
      const { ino, nlink } = await disk.fstat(this.fd)
      return ino !== 0n && (nlink > 1n || !(await this.isAt(this.realPath)))
    } catch {
      return false
    }
  }

  async isUnchanged(): Promise<boolean> {
    const unchanged = await this.guard.isUnchanged(this.fd).catch(ignore)
    if (!unchanged) this.guard.spoil()
    return unchanged === true
  }

  /** As `isUnchanged`, but also sees a write to the samples that left no trace in the times. Call it in the file's turn. */
  async verify(): Promise<boolean> {
    if (!(await this.guard.matchesSamples(this.fd))) this.guard.spoil()
    return this.isUnchanged()
  }

  /** The version that has all the file's present bytes. Call it in the file's turn. */
  async latest(): Promise<FileVersion> {
    const stats = await disk.fstat(this.fd)
    if (sameStamp(stampOf(stats), this.current.stamp)) return this.current
    // The old samples must still hold after the new ones are taken, or earlier versions would trust a changed file.
    const digest = await sampleDigest(this.fd, stats)
    await this.verify()
    this.guard.nextTurn()
    this.guard.expect(stats, digest)
    this.guard.nextTurn()
    return (this.current = new FileVersion(this, this.current.path, stampOf(stats), this.current.era))
  }

  /** The file may be growing, so the other look is taken between two of our own. */
  private async resembles(look: () => Promise<BigIntStats | null>): Promise<boolean> {
    const first = await disk.fstat(this.fd).catch(ignore)
    const other = await look()
    const last = await disk.fstat(this.fd).catch(ignore)
    return Boolean(first && other && last && looksAlike(other, first, last))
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
      if (stats) this.guard.expect(stats, await sampleDigest(this.fd, stats))
      this.guard.nextTurn()
    }
  }
}

const sampleDigest = (fd: number, { size }: BigIntStats): Promise<bigint> =>
  digestRanges(fd, sampleRanges(Number(size)))

/** The temporary folder comes second, since it is often held in memory. */
const openKeptFile = (): Promise<number> =>
  makeFolder(stateFolder())
    .then(() => openTemporary(entryPath(randomUUID(), 'part')))
    .catch(() => openTemporary())
