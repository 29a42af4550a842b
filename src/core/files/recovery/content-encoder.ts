import { PatternBacking, type Backing } from '../../bytes/backing'
import { Content, TransformBacking } from '../../bytes/content'
import { PatchedBacking } from '../../bytes/patched-backing'
import { isPiece, type Piece, type Tree, type TreeNode } from '../../bytes/piece-tree'
import { FileVersion } from '../open-inode'
import { RangeMap } from '../range-map'
import { latestPieces } from '../rebase'
import { DeviceBacking } from '../unsized-files'
import { dataEntry, type Entry } from './log-format'

/** What must be appended to a log and its data file for `root` to stand for a content. */
export interface Encoding {
  root: number
  entries: Entry[]
  data: Content
}

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64')

/**
 * Turns the versions of a document into log entries. Versions share all but a few nodes of their trees, and a node
 * or a byte is encoded only once, so each costs as much as its edit.
 */
export class ContentEncoder {
  /** The files that the entries rely on to stay as they are. */
  readonly files = new Set<FileVersion>()
  private readonly lostFiles = new WeakSet<FileVersion>()
  private readonly stored = new WeakMap<Backing, RangeMap>()
  private numbers = new WeakMap<TreeNode | Backing, number>()
  private entries: Entry[] = []
  private data: Content[] = []

  constructor(
    private entryCount = 0,
    private dataLength = 0,
  ) {}

  /** Says that `backing` reads the data file itself. */
  knowData(backing: Backing): void {
    this.stored.set(backing, new RangeMap([{ offset: 0, length: backing.size, position: 0 }]))
  }

  /** From now on the file's bytes are found in its successor, or else copied. */
  stopRelyingOn(file: FileVersion): void {
    this.files.delete(file)
    this.lostFiles.add(file)
    this.numbers = new WeakMap()
  }

  encode(content: Content): Encoding {
    const root = this.tree(content.tree)
    return { root, entries: this.entries.splice(0), data: Content.concat(this.data.splice(0)) }
  }

  private add(entry: Entry): number {
    this.entries.push(entry)
    return ++this.entryCount
  }

  private once(key: TreeNode | Backing, encode: () => number): number {
    const number = this.numbers.get(key) ?? encode()
    this.numbers.set(key, number)
    return number
  }

  private join(parts: number[]): number {
    return parts.length === 1 ? parts[0] : this.add(['join', parts])
  }

  private tree(node: Tree): number {
    if (!node) return this.join([])
    return this.once(node, () =>
      this.join(
        isPiece(node)
          ? latestPieces(node).flatMap((part) => this.piece(part))
          : [this.tree(node.left), this.tree(node.right)],
      ),
    )
  }

  private piece({ backing, offset, size }: Piece): number[] {
    const source = this.numbers.get(backing) ?? this.source(backing)
    if (source !== null) {
      this.numbers.set(backing, source)
      return [this.add(['part', source, offset, size])]
    }
    const stored = this.stored.get(backing) ?? new RangeMap()
    this.stored.set(backing, stored)
    const runs: { position: number; length: number }[] = []
    for (const part of stored.split({ offset, length: size })) {
      const position = part.position ?? this.dataLength
      if (part.position === null) {
        stored.add({ ...part, position })
        this.data.push(Content.of(backing, part.offset, part.length))
        this.dataLength += part.length
      }
      const last = runs.at(-1)
      if (last && last.position + last.length === position) last.length += part.length
      else runs.push({ position, length: part.length })
    }
    return runs.map(({ position, length }) => this.add(['part', dataEntry, position, length]))
  }

  /** Null for a backing whose bytes will not be there after a crash. */
  private source(backing: Backing): number | null {
    if (backing instanceof PatternBacking) return this.add(['pattern', base64(backing.pattern)])
    if (backing instanceof DeviceBacking) return this.add(['file', backing.path, backing.stamp])
    if (backing instanceof PatchedBacking)
      return this.add([
        'patch',
        this.tree(backing.input.tree),
        this.tree(backing.script.tree),
        [...backing.marks],
      ])
    if (backing instanceof TransformBacking) {
      const { transform } = backing
      const input = this.tree(backing.input.tree)
      if (transform.operator === 'swap') return this.add(['swap', input, transform.width])
      return this.add(['key', input, transform.operator, base64(transform.key)])
    }
    if (!(backing instanceof FileVersion) || backing.successor || this.lostFiles.has(backing)) return null
    this.files.add(backing)
    return this.add(['file', backing.path, backing.stamp])
  }
}
