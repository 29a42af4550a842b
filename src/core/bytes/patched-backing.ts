import { between, lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Backing } from './backing'
import { readBytes, readBytesSync } from './byte-source'
import type { Content } from './content'
import { ByteWriter, type Sink } from './sink'

// A script is a run of steps. A step is three LEB128 counts (input bytes to keep, input bytes to drop, bytes to add)
// and then the added bytes. It is cut into blocks, so that a read can start in the middle.

/** Where a block starts, or the last one ends. */
export type Mark = [input: number, output: number, script: number]

/** This many runs of patches are pieces of their own. Those after them go into a script. */
export const plainRunLimit = 2048

const blockSize = 16 * 1024
/** A read fetches what its block drops along with what it keeps. */
const droppedPerBlock = 256 * 1024
const noBytes = new Uint8Array(0)

export class ScriptWriter {
  private readonly writer: ByteWriter
  private readonly marks: Mark[] = [[0, 0, 0]]
  private input = 0
  private output = 0
  private written = 0
  private blockStart = 0
  private dropped = 0

  constructor(sink: Sink) {
    this.writer = new ByteWriter(sink)
  }

  /** Replaces `length` bytes of the input at `offset`, which lies after the patch before. */
  patch(offset: number, length: number, bytes: Uint8Array): void {
    if (bytes.length <= blockSize && this.dropped + length <= droppedPerBlock)
      return this.step(offset - this.input, length, bytes)
    this.step(offset - this.input, 0, noBytes)
    for (let at = 0; at < bytes.length; at += blockSize) this.step(0, 0, bytes.subarray(at, at + blockSize))
    this.endBlock()
    this.step(0, length, noBytes)
    this.endBlock()
  }

  finish(): Mark[] {
    this.endBlock()
    this.writer.flush()
    return this.marks
  }

  private step(keep: number, drop: number, added: Uint8Array): void {
    this.count(keep)
    this.count(drop)
    this.count(added.length)
    this.writer.write(added)
    this.input += keep + drop
    this.output += keep + added.length
    this.written += added.length
    this.dropped += drop
    if (this.written - this.blockStart >= blockSize) this.endBlock()
  }

  private count(value: number): void {
    let rest = value
    for (; rest >= 128; rest = Math.floor(rest / 128), this.written++) this.writer.byte(128 + (rest % 128))
    this.writer.byte(rest)
    this.written++
  }

  private endBlock(): void {
    if (this.written > this.blockStart) this.marks.push([this.input, this.output, this.written])
    this.blockStart = this.written
    this.dropped = 0
  }
}

/** Walks one block. After `next`, the counts are a step's, and `input` and `output` are where that step starts. */
class Steps {
  input: number
  output: number
  keep = 0
  drop = 0
  add = 0
  /** Where its added bytes are in the block. */
  at = 0

  constructor(
    readonly block: Buffer,
    start: Mark,
  ) {
    this.input = start[0]
    this.output = start[1]
  }

  next(): boolean {
    this.input += this.keep + this.drop
    this.output += this.keep + this.add
    this.at += this.add
    if (this.at >= this.block.length) return false
    this.keep = this.count()
    this.drop = this.count()
    this.add = this.count()
    return true
  }

  private count(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.block[this.at++]
      value += (byte & 127) * scale
      if (!(byte & 128)) return value
    }
  }
}

/** The marks around a block. */
type Block = [start: Mark, end: Mark]

/**
 * Applies any number of patches as bytes are read. The bytes between them stay those of `input`, and are no copy, so
 * the same patches can be laid over a file that has changed.
 */
export class PatchedBacking implements Backing {
  readonly size: number

  constructor(
    readonly input: Content,
    readonly script: Content,
    readonly marks: readonly Mark[],
  ) {
    this.size = marks[marks.length - 1][1]
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    for (const block of this.blocksOver(offset, offset + target.length)) {
      const script = await readBytes(this.script, block[0][2], block[1][2] - block[0][2])
      const { offset: from, length } = inputFor(block, script, offset, offset + target.length)
      weave(new Steps(script, block[0]), await readBytes(this.input, from, length), from, target, offset)
    }
  }

  readSync(target: Uint8Array, offset: number): void {
    for (const block of this.blocksOver(offset, offset + target.length)) {
      const script = readBytesSync(this.script, block[0][2], block[1][2] - block[0][2])
      const { offset: from, length } = inputFor(block, script, offset, offset + target.length)
      weave(new Steps(script, block[0]), readBytesSync(this.input, from, length), from, target, offset)
    }
  }

  /** Where a place in the input has come to stand. Patches that start at it come after it. */
  positionOf(offset: number): number {
    for (const step of this.stepsFrom(offset - 1))
      if (offset <= step.input + step.keep) return step.output + Math.max(0, offset - step.input)
    return this.size
  }

  /** The parts of a range of the input that no patch replaces, and where they stand. */
  *keptWithin(range: ByteRange): Generator<ByteRange & { position: number }> {
    for (const { input, output, keep } of this.stepsFrom(range.offset)) {
      if (input >= rangeEnd(range)) return
      const kept = between(Math.max(input, range.offset), Math.min(input + keep, rangeEnd(range)))
      if (kept.length > 0) yield { ...kept, position: output + (kept.offset - input) }
    }
  }

  private *stepsFrom(inputOffset: number): Generator<Steps> {
    const { marks } = this
    for (let index = this.blockAt(0, inputOffset); index < marks.length - 1; index++) {
      const { offset, length } = between(marks[index][2], marks[index + 1][2])
      const steps = new Steps(readBytesSync(this.script, offset, length), marks[index])
      while (steps.next()) yield steps
    }
  }

  private blockAt(column: 0 | 1, offset: number): number {
    const index = lastAtOrBefore(this.marks.length, (at) => this.marks[at][column], offset)
    return Math.max(0, index)
  }

  private *blocksOver(from: number, to: number): Generator<Block> {
    const { marks } = this
    for (let index = this.blockAt(1, from); index < marks.length - 1 && marks[index][1] < to; index++)
      if (marks[index][1] < marks[index + 1][1]) yield [marks[index], marks[index + 1]]
  }
}

/** The input that a block needs to make its share of the output between two offsets. */
function inputFor([start, end]: Block, script: Buffer, from: number, to: number): ByteRange {
  if (from <= start[1] && end[1] <= to) return between(start[0], end[0])
  let [first, last] = [end[0], start[0]]
  for (const step = new Steps(script, start); step.next() && step.output < to;) {
    if (step.output + step.keep <= from) continue
    first = Math.min(first, step.input + Math.max(0, from - step.output))
    last = step.input + Math.min(step.keep, to - step.output)
  }
  return between(first, last)
}

/** Fills the part of `target` that one block makes. `input` stands at `inputOffset`, and `target` at `offset`. */
function weave(step: Steps, input: Buffer, inputOffset: number, target: Uint8Array, offset: number): void {
  while (step.next() && step.output < offset + target.length) {
    copyClipped(input, step.input - inputOffset, step.keep, target, step.output - offset)
    copyClipped(step.block, step.at, step.add, target, step.output + step.keep - offset)
  }
}

function copyClipped(source: Buffer, from: number, length: number, target: Uint8Array, to: number): void {
  const [start, end] = [Math.max(0, -to), Math.min(length, target.length - to)]
  if (end - start > 64) source.copy(target, to + start, from + start, from + end)
  else for (let index = start; index < end; index++) target[to + index] = source[from + index]
}
