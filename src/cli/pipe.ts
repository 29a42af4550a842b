import { addAbortSignal, type Readable } from 'node:stream'
import { MemoryBacking } from '@core/bytes/backing'
import { Content } from '@core/bytes/content'
import { explainFileError } from '@core/files/file-errors'
import { spoolStream } from '@core/files/spool'
import { formatSize } from '@shared/display'
import { CancelledError, isCancelled, UserError } from '@shared/errors'
import { parseByteCount, rangeEnd, sliceRange, type Bounds } from '@shared/range'

/** A part of an input, and where it starts in the whole. */
export interface Part {
  source: Content
  offset: number
}

interface Chunk {
  bytes: Buffer
  offset: number
}

const limitVariable = 'BYTESCOPE_PIPE_LIMIT'
const defaultLimit = 2 * 2 ** 30
/** A range that counts from further before the end is found on disk, and not in memory. */
const heldLimit = 64 * 2 ** 20
const windowSize = 8 * 2 ** 20

function spoolLimit(): number {
  const text = process.env[limitVariable]
  try {
    return text ? parseByteCount(text) : defaultLimit
  } catch {
    throw new UserError(`${limitVariable} must be a size such as 20GiB, not "${text}".`)
  }
}

/** A range of an input that can be read only once, from its start. Reading stops where the range ends. */
export class Pipe {
  constructor(
    private readonly name: string,
    private readonly open: () => Readable,
    private readonly bounds: Bounds = {},
  ) {}

  /** The bytes as they come. Nothing is kept, so there is no limit. */
  async *chunks(signal?: AbortSignal): AsyncGenerator<Chunk> {
    const { start = 0, end = Infinity } = this.bounds
    if (this.lag > heldLimit) {
      const part = await this.hold(signal)
      let { offset } = part
      for await (const bytes of part.source.stream()) {
        if (signal?.aborted) throw new CancelledError()
        yield { bytes, offset }
        offset += bytes.length
      }
      return
    }
    // A bound that counts from the end is known only at the end, so that many bytes are held back.
    const held: Chunk[] = []
    let size = 0
    const isOver = (): boolean => end >= 0 && (start >= end || size - this.lag >= end)
    if (isOver()) return
    for await (const bytes of this.read(signal)) {
      held.push({ bytes, offset: size })
      size += bytes.length
      while (held.length > 0 && held[0].offset + held[0].bytes.length <= size - this.lag) {
        const passed = held.splice(0, 1)
        if (start >= 0) yield* within(passed, start, end < 0 ? Infinity : end)
      }
      if (isOver()) break
    }
    const range = sliceRange(size, start, end)
    yield* within(held, range.offset, rangeEnd(range))
  }

  /** The bytes as windows, each of which starts with the last `overlap` of the one before, and is void after it. */
  async *windows(overlap: number, signal?: AbortSignal): AsyncGenerator<Part> {
    const backing = new MemoryBacking(new Uint8Array(new SharedArrayBuffer(windowSize)))
    let [filled, end] = [0, 0]
    const window = (): Part => ({ source: Content.of(backing, 0, filled), offset: end - filled })
    for await (const { bytes, offset } of this.chunks(signal)) {
      if (filled + bytes.length > windowSize) {
        yield window()
        backing.bytes.copyWithin(0, filled - overlap, filled)
        filled = overlap
      }
      backing.bytes.set(bytes, filled)
      filled += bytes.length
      end = offset + bytes.length
    }
    yield window()
  }

  /** The bytes in a nameless temporary file, for work that reads at any offset. */
  async hold(signal?: AbortSignal): Promise<Part> {
    if (this.lag > heldLimit) {
      const { source } = await new Pipe(this.name, this.open).hold(signal)
      const range = sliceRange(source.size, this.bounds.start, this.bounds.end)
      return { source: source.slice(range), offset: range.offset }
    }
    const [limit, chunks, name] = [spoolLimit(), this.chunks(signal), this.name]
    let first: number | undefined
    async function* limited(): AsyncGenerator<Buffer> {
      for await (const { bytes, offset } of chunks) {
        if (offset + bytes.length - (first ??= offset) > limit)
          throw new UserError(
            `Cannot read ${name}: this command must keep it in a temporary file, and it is longer than the limit of ${formatSize(limit)}. Save it as a file first, or raise ${limitVariable}.`,
          )
        yield bytes
      }
    }
    return { source: await spoolStream(limited()), offset: first ?? 0 }
  }

  private get lag(): number {
    return Math.max(0, -(this.bounds.start ?? 0), -(this.bounds.end ?? 0))
  }

  private async *read(signal?: AbortSignal): AsyncGenerator<Buffer> {
    try {
      yield* signal ? addAbortSignal(signal, this.open()) : this.open()
    } catch (error) {
      throw isCancelled(error) ? new CancelledError() : explainFileError(error, `read ${this.name}`)
    }
  }
}

function* within(chunks: Chunk[], start: number, end: number): Generator<Chunk> {
  for (const { bytes, offset } of chunks) {
    const [from, to] = [Math.max(start, offset), Math.min(end, offset + bytes.length)]
    if (from < to) yield { bytes: bytes.subarray(from - offset, to - offset), offset: from }
  }
}
