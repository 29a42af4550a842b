import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { PatternBacking, storeBytes, type Backing } from './backing'
import { chunkSize, readBytes, type ByteSource } from './byte-source'
import * as pieces from './piece-tree'

type KeyOperator = 'xor' | 'and' | 'or' | 'add'

/** A size-keeping rewrite of a range: combine it with a repeating key, or reverse each word of `width` bytes. */
export type Transform = { operator: KeyOperator; key: Uint8Array } | { operator: 'swap'; width: number }

/** Replaces `length` bytes at `offset` with `content`. */
export interface Splice extends ByteRange {
  content: Content
}

let nextId = 1

/** An immutable run of bytes over a piece tree: a file, a version of a document, a slice or the clipboard. */
export class Content implements ByteSource {
  static readonly empty = new Content(null)

  readonly size: number

  /** `id` survives the trip to a worker, where it keys cached parses. */
  constructor(
    readonly tree: pieces.Tree,
    readonly id = nextId++,
  ) {
    this.size = tree?.size ?? 0
    if (this.size > Number.MAX_SAFE_INTEGER)
      throw new UserError('A document can hold at most 2^53 - 1 bytes.')
  }

  static of(backing: Backing, offset = 0, size = backing.size - offset): Content {
    return size > 0 ? new Content(pieces.piece(backing, offset, size)) : Content.empty
  }

  /** Copies `bytes`. */
  static fromBytes(bytes: Uint8Array): Content {
    const { backing, offset } = storeBytes(bytes)
    return Content.of(backing, offset, bytes.length)
  }

  static repeat(pattern: Uint8Array, size: number): Content {
    if (pattern.length === 0) throw new UserError('The pattern needs at least one byte.')
    return Content.of(new PatternBacking(Uint8Array.from(pattern)), 0, size)
  }

  static concat(parts: readonly Content[]): Content {
    return new Content(parts.reduce<pieces.Tree>((tree, part) => pieces.concat(tree, part.tree), null))
  }

  slice({ offset, length }: ByteRange): Content {
    const tree = pieces.slice(this.tree, offset, offset + length)
    return tree === this.tree ? this : new Content(tree)
  }

  /** The splices ascend, do not overlap, and all count offsets in this content. */
  splice(splices: readonly Splice[]): Content {
    let { tree } = this
    let kept = 0
    let shift = 0
    for (const { offset, length, content } of splices) {
      if (!(offset >= kept && length >= 0 && offset + length <= this.size)) {
        throw new RangeError(
          `Cannot replace ${length} bytes at ${offset}: out of order, or past ${this.size} bytes.`,
        )
      }
      tree = pieces.replace(tree, offset + shift, offset + shift + length, content.tree)
      shift += content.size - length
      kept = offset + length
    }
    return new Content(tree)
  }

  transform(transform: Transform): Content {
    return Content.of(new TransformBacking(this, transform))
  }

  /** Each piece in order, but for those of a subtree that has been visited already. */
  visitDistinct(visit: pieces.PieceVisitor): void {
    pieces.visitDistinct(this.tree, 0, this.size, visit)
  }

  async read(target: Uint8Array, offset: number): Promise<number> {
    const steps: (() => unknown)[] = []
    const count = this.readParts(
      target,
      offset,
      (backing, part, from) => steps.push(() => backing.read(part, from)),
      (to, start, end) => steps.push(() => target.copyWithin(to, start, end)),
    )
    for (const step of steps) await step()
    return count
  }

  readSync(target: Uint8Array, offset: number): number {
    return this.readParts(
      target,
      offset,
      (backing, part, from) => backing.readSync(part, from),
      (to, start, end) => target.copyWithin(to, start, end),
    )
  }

  async *stream(range: ByteRange = { offset: 0, length: this.size }): AsyncIterable<Buffer> {
    const end = Math.min(range.offset + range.length, this.size)
    for (let offset = range.offset; offset < end; offset += chunkSize) {
      yield await readBytes(this, offset, Math.min(chunkSize, end - offset))
    }
  }

  /** A subtree that comes again is copied from where it first came in `target`. */
  private readParts(
    target: Uint8Array,
    offset: number,
    read: (backing: Backing, part: Uint8Array, from: number) => void,
    copy: (to: number, start: number, end: number) => void,
  ): number {
    if (!(offset >= 0)) throw new RangeError(`Cannot read at offset ${offset}.`)
    pieces.visitDistinct(
      this.tree,
      offset,
      offset + target.length,
      (backing, from, length, position) =>
        read(backing, target.subarray(position - offset, position - offset + length), from),
      (first, length, position) => copy(position - offset, first - offset, first - offset + length),
    )
    return Math.max(0, Math.min(target.length, this.size - offset))
  }
}

const operators: Record<KeyOperator, (byte: number, key: number) => number> = {
  xor: (byte, key) => byte ^ key,
  and: (byte, key) => byte & key,
  or: (byte, key) => byte | key,
  add: (byte, key) => byte + key,
}

/** Applies a transform as bytes are read, so that its cost does not follow the size of the range. */
export class TransformBacking implements Backing {
  readonly size: number

  constructor(
    readonly input: Content,
    readonly transform: Transform,
  ) {
    this.size = input.size
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    const { words, start } = this.wholeWords(target, offset)
    await this.input.read(words, start)
    this.finish(words, start, target, offset)
  }

  readSync(target: Uint8Array, offset: number): void {
    const { words, start } = this.wholeWords(target, offset)
    this.input.readSync(words, start)
    this.finish(words, start, target, offset)
  }

  private wholeWords(target: Uint8Array, offset: number): { words: Uint8Array; start: number } {
    if (this.transform.operator !== 'swap') return { words: target, start: offset }
    const { width } = this.transform
    const start = offset - (offset % width)
    const end = Math.min(this.size, start + Math.ceil((offset + target.length - start) / width) * width)
    return { words: new Uint8Array(end - start), start }
  }

  private finish(words: Uint8Array, start: number, target: Uint8Array, offset: number): void {
    if (this.transform.operator === 'swap') {
      reverseWords(words, this.transform.width)
      target.set(words.subarray(offset - start, offset - start + target.length))
      return
    }
    const { key } = this.transform
    const combine = operators[this.transform.operator]
    for (let index = 0, keyIndex = offset % key.length; index < target.length; index++) {
      target[index] = combine(target[index], key[keyIndex])
      if (++keyIndex === key.length) keyIndex = 0
    }
  }
}

/** A last partial word stays as it is. */
function reverseWords(bytes: Uint8Array, width: number): void {
  for (let word = 0; word + width <= bytes.length; word += width) {
    for (let low = word, high = word + width - 1; low < high; low++, high--) {
      const byte = bytes[low]
      bytes[low] = bytes[high]
      bytes[high] = byte
    }
  }
}
