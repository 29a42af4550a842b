import { PatternBacking, type Backing } from '../../bytes/backing'
import { Content } from '../../bytes/content'
import { PatchedBacking } from '../../bytes/patched-backing'
import { fileChangedError } from '../file-errors'
import { sameStamp, type FileStamp } from '../file-stamp'
import type { OpenedFile } from '../open-file'
import { RangeMap } from '../range-map'
import { StoredDataError } from '../stored-data'
import { dataEntry, type Entry, type ParsedLog } from './log-format'

/** Stands in for a file that is no longer as the log knew it, until something else is put in its place. */
export class ChangedFile implements Backing {
  readonly size: number

  constructor(
    readonly path: string,
    readonly stamp: FileStamp,
    readonly present: Content,
  ) {
    this.size = stamp.size
  }

  async read(): Promise<void> {
    this.readSync()
  }

  readSync(): void {
    throw fileChangedError(this.path)
  }
}

const bytesOf = (base64: string): Uint8Array => Uint8Array.from(Buffer.from(base64, 'base64'))

/** Rebuilds contents from a log's entries. It opens only the files that they need. */
export class ContentDecoder {
  readonly changedFiles: ChangedFile[] = []
  private readonly contents = new Map<number, Content>()

  constructor(
    private readonly log: ParsedLog,
    data: Content,
    private readonly open: (path: string) => Promise<OpenedFile | null>,
  ) {
    this.contents.set(dataEntry, data)
  }

  async decode(number: number, referrer = Infinity): Promise<Content> {
    if (number >= referrer || number > this.log.entries.length) throw StoredDataError.damaged()
    const content = this.contents.get(number) ?? (await this.build(this.log.entries[number - 1], number))
    this.contents.set(number, content)
    return content
  }

  private async build(entry: Entry, number: number): Promise<Content> {
    switch (entry[0]) {
      case 'join': {
        const parts: Content[] = []
        for (const part of entry[1]) parts.push(await this.decode(part, number))
        return Content.concat(parts)
      }
      case 'part': {
        const part = (await this.decode(entry[1], number)).slice({ offset: entry[2], length: entry[3] })
        if (part.size !== entry[3]) throw StoredDataError.damaged()
        return part
      }
      case 'file':
        return this.file(entry[1], entry[2])
      case 'pattern':
        return Content.of(new PatternBacking(bytesOf(entry[1])))
      case 'key':
        return (await this.decode(entry[1], number)).transform({ operator: entry[2], key: bytesOf(entry[3]) })
      case 'swap':
        return (await this.decode(entry[1], number)).transform({ operator: 'swap', width: entry[2] })
      case 'patch': {
        const [input, script] = [await this.decode(entry[1], number), await this.decode(entry[2], number)]
        const [inputEnd, , scriptEnd] = entry[3][entry[3].length - 1]
        if (inputEnd > input.size || scriptEnd !== script.size) throw StoredDataError.damaged()
        return Content.of(new PatchedBacking(input, script, entry[3]))
      }
    }
  }

  private async file(path: string, stamp: FileStamp): Promise<Content> {
    const file = await this.open(path)
    if (file && sameStamp(file.stamp, stamp)) return file.content
    const saved =
      file &&
      this.log.successions.findLast(({ from, to }) => sameStamp(from, stamp) && sameStamp(to, file.stamp))
    // After a save of ours, the offsets of the old file mean nothing in the new one.
    const changed = new ChangedFile(path, stamp, file && !saved ? file.content : Content.empty)
    this.changedFiles.push(changed)
    if (!saved) return Content.of(changed)
    return Content.concat(
      new RangeMap(saved.moves)
        .split({ offset: 0, length: stamp.size })
        .map(({ offset, length, position }) =>
          position === null
            ? Content.of(changed, offset, length)
            : file.content.slice({ offset: position, length }),
        ),
    )
  }
}
