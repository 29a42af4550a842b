import { constants } from 'node:fs'
import { mkdir, rm, truncate } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { CancelledError } from '@shared/errors'
import type { Backing } from '../../bytes/backing'
import { chunkSize, readBytes } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { copyTo } from '../copy'
import { disk, ignore, nullOn, syncFolder, withDescriptor, writeFully } from '../disk'
import { stateOf } from '../file-state'
import type { FileVersion } from '../open-inode'
import type { Succession } from '../save-file'
import { makeFolder } from '../state-folder'
import { ContentEncoder } from './content-encoder'
import {
  dataName,
  encodeLine,
  logName,
  logVersion,
  type StateRecord,
  type SuccessionRecord,
} from './log-format'

/** The most that is copied for the sake of bytes that are no edit: an unedited tab, or a file that has gone. */
export const copyLimit = 256 * 2 ** 20

/** The log of a tab that is just its file starts over at this length, or following a file would fill the disk. */
const idleLogLimit = 256 * 1024

export interface Snapshot {
  /** Anything that JSON can hold. */
  tab: unknown
  /** Null if the document is just its file. */
  content: Content | null
  unsaved: boolean
}

/** Where a restored log left off. */
export interface LogEnd {
  version: number
  logLength: number
  dataLength: number
  entryCount: number
  root: number | null
  /** What `root` stands for. Undefined if the next update must encode its content again. */
  content: Content | null | undefined
  data: Backing | null
}

const emptyLog: LogEnd = {
  version: logVersion,
  logLength: 0,
  dataLength: 0,
  entryCount: 0,
  root: null,
  content: null,
  data: null,
}

/** The append-only record from which one document comes back after a crash. */
export class EditLog {
  private end = emptyLog
  private encoder = new ContentEncoder()
  private tabJson = ''
  private isNameDurable = false
  private updates: Promise<unknown> = Promise.resolve()
  /** Apart from `updates`, so that a save need not wait for a long copy. */
  private appends: Promise<unknown> = Promise.resolve()
  private readonly removal = new AbortController()

  constructor(
    readonly folder: string,
    end = emptyLog,
  ) {
    this.resumeAt(end)
  }

  /** Resolves once the snapshot is on disk. With nothing new to record, it only checks the files it relies on. */
  update(snapshot: Snapshot): Promise<void> {
    const update = this.updates.then(async () => {
      await this.record(snapshot, false)
      while (await this.dropLostFiles(snapshot)) await this.record(snapshot, true)
    })
    this.updates = update.catch(ignore)
    return update
  }

  /** Lets a restore find the bytes again, should we be killed between this save and the next update. */
  async noteSuccession({ version, moves, stamp }: Succession, byOther = false): Promise<void> {
    if (this.encoder.files.has(version))
      await this.append({ from: version.stamp, to: stamp, moves: moves.moves, byOther }, true)
  }

  /** Ends the log for good. */
  async remove(): Promise<void> {
    this.removal.abort()
    await this.updates
    await this.erase()
  }

  private resumeAt(end: LogEnd): void {
    this.end = { ...end }
    this.encoder = new ContentEncoder(end.entryCount, end.dataLength)
    if (end.data) this.encoder.knowData(end.data)
  }

  private erase(): Promise<void> {
    return this.inOrder(async () => {
      // The log goes first, so that a crash never leaves it without its data.
      await rm(join(this.folder, logName), { force: true })
      await rm(this.folder, { recursive: true, force: true })
      this.resumeAt(emptyLog)
      this.isNameDurable = false
    })
  }

  private async record({ tab, content, unsaved }: Snapshot, afresh: boolean): Promise<void> {
    const tabJson = JSON.stringify(tab)
    const isKnown = content === this.end.content && !afresh
    if (this.removal.signal.aborted || (isKnown && tabJson === this.tabJson)) return
    if (!content && (this.end.root !== null || this.end.logLength > idleLogLimit)) await this.erase()
    try {
      const isEncoded = isKnown && (this.end.root !== null || !unsaved)
      let encoding = content && !isEncoded ? this.encoder.encode(content) : null
      if (encoding && !unsaved && encoding.data.size > copyLimit) {
        await this.erase()
        encoding = null
      }
      if (encoding && encoding.data.size > 0) await this.appendData(encoding.data)
      const root = encoding?.root ?? (isKnown ? this.end.root : null)
      const entries = encoding?.entries ?? []
      const dataLength = this.end.dataLength + (encoding?.data.size ?? 0)
      await this.append({ entries, root, dataLength, tab }, unsaved && encoding !== null)
      Object.assign(this.end, { root, content, dataLength, entryCount: this.end.entryCount + entries.length })
      this.tabJson = tabJson
    } catch (error) {
      // The encoder has counted on entries that were not written.
      this.resumeAt({ ...this.end, content: undefined })
      await this.cutUncounted().catch(ignore)
      if (!(error instanceof CancelledError)) throw error
    }
  }

  private async dropLostFiles({ content }: Snapshot): Promise<boolean> {
    const isLost = async (version: FileVersion): Promise<boolean> => {
      if (version.successor) return true
      const state = await stateOf({ path: version.path, stamp: version.stamp, version }).catch(ignore)
      const affordable = Math.min(version.size, content?.size ?? 0) <= copyLimit
      return state !== null && state.change !== 'none' && affordable && version.isIntact()
    }
    let dropped = false
    for (const version of [...this.encoder.files]) {
      if (!(await isLost(version))) continue
      this.encoder.stopRelyingOn(version)
      dropped = true
    }
    return dropped
  }

  /** Drops what a crash or a failure left behind. The log goes first, since it may count on that data. */
  private cutUncounted(): Promise<void> {
    return this.inOrder(async () => {
      await truncate(join(this.folder, logName), this.end.logLength).catch(nullOn('ENOENT'))
      await truncate(join(this.folder, dataName), this.end.dataLength).catch(nullOn('ENOENT'))
    })
  }

  private async appendData(data: Content): Promise<void> {
    await this.makeFolder()
    await this.cutUncounted()
    await withDescriptor(disk.open(join(this.folder, dataName), 'a', 0o600), async (fd) => {
      if (data.size <= chunkSize) await writeFully(fd, await readBytes(data, 0, data.size))
      else await copyTo(data, fd, { signal: this.removal.signal })
      await disk.fsync(fd)
    })
    if (this.end.dataLength === 0) await syncFolder(this.folder)
  }

  /** Only edits are worth an fsync: a cursor or a list of tabs need not outlive a power cut. */
  private append(record: StateRecord | SuccessionRecord, durable: boolean): Promise<void> {
    return this.inOrder(async () => {
      const { logLength } = this.end
      const isNew = logLength === 0
      const header = encodeLine({ version: logVersion })
      const bytes = Buffer.from((isNew ? header : '') + encodeLine(record))
      if (isNew) await this.makeFolder()
      const opening = disk.open(join(this.folder, logName), constants.O_WRONLY | constants.O_CREAT, 0o600)
      await withDescriptor(opening, async (fd) => {
        await disk.ftruncate(fd, logLength)
        // Each version holds all of the one before, and its first line is as long.
        if (this.end.version < logVersion) await writeFully(fd, Buffer.from(header), 0)
        await writeFully(fd, bytes, logLength)
        if (durable) await disk.fsync(fd)
      })
      if (durable && !this.isNameDurable) {
        await Promise.all([this.folder, dirname(this.folder)].map(syncFolder))
        this.isNameDurable = true
      }
      this.end.logLength += bytes.length
      this.end.version = logVersion
    })
  }

  private async makeFolder(): Promise<void> {
    await makeFolder(dirname(this.folder))
    await mkdir(this.folder, { recursive: true, mode: 0o700 })
  }

  private inOrder(work: () => Promise<void>): Promise<void> {
    const done = this.appends.then(work)
    this.appends = done.catch(ignore)
    return done
  }
}
