import { crc32 } from 'node:zlib'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { clamp, type ByteRange } from '@shared/range'
import { unsupervised, type Control } from '../jobs/job'
import { MemorySink, type Sink } from './sink'
import type { SourceReader } from './source-reader'
import { ZlibEngine, zlibStream } from './zlib-engine'

/** The most that a check inflates for one file, and the most that is inflated into a tab. */
export const checkLimit = 2 ** 30
export const openLimit = 4 * 2 ** 30

export const tooLargeToOpen = (name: string): UserError =>
  new UserError(
    `${name} inflates to more than ${formatSize(openLimit)}, which is the most that opens in a tab.`,
  )

/** Input that starts with a compressed stream. It is read again if it is damaged. */
export interface Deflated {
  size: number
  /** Bare deflate data, with no zlib header or checksum. */
  raw: boolean
  /** The bytes from `start` up to `end`, in buffers that stay valid. Any that it must make have at most `size`. */
  pieces(start: number, end: number, size: number): Iterable<Buffer>
}

export interface InflateOptions {
  /** If there is more output than this, exactly this much is delivered, and the outcome is `capped`. */
  limit: number
  control: Control
  /** Gets each byte of output once. `bytes` is valid only during the call. */
  onData?: (bytes: Buffer) => void
}

export interface Inflated {
  /** Of the deflate data alone: a zlib wrapper can be faulty around data that is `complete`. */
  outcome: 'complete' | 'cut' | 'corrupt' | 'capped'
  /** The input that was used. With `corrupt`, this is the position of the byte at which the fault shows. */
  consumed: number
  /** The bytes that were delivered. */
  size: number
  /** zlib's own words. Set if, and only if, the data or its wrapper was found faulty. */
  reason?: string
  /** What is wrong with the zlib header, as the end of a sentence. */
  headerFault?: string
  /** Set if the deflate data is whole, but its checksum is wrong or, with `stored` null, cut off. */
  adler?: { position: number; stored: number | null; computed: number }
}

/** Says whether the output can be trusted, which a faulty zlib header does not bear on. */
export const isSound = ({ outcome, adler }: Inflated): boolean => outcome === 'complete' && !adler

/** What is wrong with a zlib header, as the end of a sentence. */
export function zlibHeaderFault([method, flags]: Uint8Array): string | undefined {
  if ((method & 15) !== 8) return `names compression method ${method & 15}, but it should be 8 (deflate)`
  if (method >> 4 > 7) return 'asks for a window larger than the 32 KiB that deflate allows'
  if ((method * 256 + flags) % 31 !== 0)
    return 'fails its own check: its two bytes should make a multiple of 31'
  return flags & 0x20 ? 'asks for a preset dictionary, which this format does not allow' : undefined
}

function adler32(bytes: Uint8Array, start: number): number {
  let low = start & 0xffff
  let high = start >>> 16
  for (let at = 0; at < bytes.length; low %= 65_521, high %= 65_521) {
    // Short enough that the sums stay small integers.
    for (const end = Math.min(at + 2048, bytes.length); at < end; at++) high += low += bytes[at]
  }
  return high * 65_536 + low
}

/** How one pass over the input ended. With `corrupt`, the fault shows within `doubt` bytes from `consumed`. */
type Pass = Pick<Inflated, 'outcome' | 'consumed' | 'reason'> & { doubt?: number }

interface PassOptions {
  /** From `from` on, input goes in `step` bytes at a time. */
  fine?: { from: number; step: number }
  /** Sees all the output of this pass, delivered before or not. */
  watch?: (bytes: Buffer) => void
}

const pieceSize = 256 * 1024
const zlibHeaderSize = 2
/** zlib may have taken this many bytes that it has not yet acted on. */
const lookahead = 8

/** One stream, over all the passes that it takes: one, unless it is damaged. */
class Inflation {
  size = 0

  constructor(
    private readonly input: Deflated,
    private readonly options: InflateOptions,
  ) {}

  /** Takes the output that starts at `position`, and says whether that stays within the limit. */
  deliver(bytes: Buffer, position: number): boolean {
    const { limit, control, onData } = this.options
    control.checkCancelled()
    const end = Math.min(position + bytes.length, limit)
    if (end > this.size) {
      onData?.(bytes.subarray(this.size - position, end - position))
      this.size = end
    }
    return position + bytes.length <= limit
  }

  pass(raw: boolean, { fine, watch }: PassOptions = {}): Pass {
    const { input, options } = this
    return ZlibEngine.lend(raw, (engine): Pass => {
      let consumed = raw && !input.raw ? Math.min(zlibHeaderSize, input.size) : 0
      let position = 0
      for (const piece of input.pieces(consumed, input.size, pieceSize)) {
        for (let at = 0; at < piece.length;) {
          const most = fine ? (consumed < fine.from ? fine.from - consumed : fine.step) : Infinity
          const offered = Math.min(most, piece.length - at)
          const [start, end] = [consumed, at + offered]
          for (let full = true; full;) {
            const room = Math.min(engine.output.length, options.limit - position + 1)
            const result = engine.write([piece, at, end - at], room)
            if (typeof result === 'string') {
              const from = Math.max(start, consumed - lookahead)
              return { outcome: 'corrupt', consumed: from, doubt: start + offered - from, reason: result }
            }
            at += result.taken
            consumed += result.taken
            const bytes = engine.output.subarray(0, result.made)
            watch?.(bytes)
            if (!this.deliver(bytes, position)) return { outcome: 'capped', consumed }
            position += result.made
            full = result.made === room
          }
          if (at < end) return { outcome: 'complete', consumed }
        }
      }
      const last = engine.write(null, 1)
      return typeof last === 'string'
        ? { outcome: 'cut', consumed, reason: last }
        : { outcome: 'complete', consumed }
    })
  }

  /** A write that fails tells neither its output nor the place, so go again with smaller steps around it. */
  private bare(watch?: PassOptions['watch']): Pass {
    let last = this.pass(true, { watch })
    while (last.doubt && last.doubt > 1) {
      const fine = { from: last.consumed, step: last.doubt > 512 ? 256 : 1 }
      last = this.pass(true, { fine })
    }
    return last
  }

  private resultOf({ outcome, consumed, reason }: Pass): Inflated {
    return { outcome, consumed, size: this.size, reason }
  }

  /** Accepts a `first` pass that met no fault. Otherwise it takes the deflate data and its wrapper apart. */
  finish(first?: Pass): Inflated {
    const { input } = this
    if (first && first.reason === undefined) return this.resultOf(first)
    if (input.raw) return this.resultOf(this.bare())

    let computed = 1
    const last = this.bare((bytes) => (computed = adler32(bytes, computed)))
    const result = this.resultOf(last)
    const read = (start: number, length: number): Buffer =>
      Buffer.concat([...input.pieces(start, Math.min(start + length, input.size), length)])
    if (input.size >= zlibHeaderSize) result.headerFault = zlibHeaderFault(read(0, zlibHeaderSize))
    if (last.outcome === 'complete') {
      const trailer = read(last.consumed, 4)
      const stored = trailer.length === 4 ? trailer.readUInt32BE() : null
      if (stored !== computed) result.adler = { position: last.consumed, stored, computed }
      result.consumed += trailer.length
    }
    if (result.headerFault || result.adler) result.reason ??= first?.reason
    return result
  }
}

/**
 * Delivers all that can be inflated, in bounded memory: past a bad zlib header or checksum, and right up to a
 * faulty byte. It blocks, so it is for jobs only.
 */
export function inflate(input: Deflated, options: InflateOptions): Inflated {
  const inflation = new Inflation(input, options)
  return inflation.finish(input.raw ? undefined : inflation.pass(false))
}

/** A class, because a generator function that is made anew for each stream costs more than a small stream does. */
class DeflatedRange implements Deflated {
  private reached = 0

  constructor(
    private readonly reader: SourceReader,
    private readonly offset: number,
    readonly size: number,
    readonly raw: boolean,
    private readonly control: Control,
  ) {}

  *pieces(start: number, end: number, size: number): Generator<Buffer> {
    const { reader, offset, control } = this
    // The range may go on far past a short stream, so the reads start small.
    for (let at = start, step = 4096; at < end; at += step, step *= 2) {
      step = Math.min(step, size, end - at)
      this.reached = Math.max(this.reached, at)
      control.progress(offset + this.reached, reader.size)
      yield reader.bytes(offset + at, step)
    }
  }
}

/** `end` is `consumed` as an offset in the source, and `crc` is the CRC-32 of the output. */
export type InflatedRange = Inflated & { end: number; crc: number }

/** Inflates the stream that starts a range, and reports progress through the source. */
export function inflateRange(
  reader: SourceReader,
  { offset, length }: ByteRange,
  { limit, control, sink, raw = true }: { limit: number; control: Control; sink?: Sink; raw?: boolean },
): InflatedRange {
  const size = clamp(reader.size - offset, 0, length)
  const input = new DeflatedRange(reader, offset, size, raw, control)
  let crc = 0
  const onData = (bytes: Buffer): void => {
    sink?.write(bytes)
    crc = crc32(bytes, crc)
  }
  const result = inflate(input, { limit, control, onData })
  return Object.assign(result, { end: offset + result.consumed, crc })
}

/** Inflates a zlib stream that is at hand into memory. */
export function inflateBytes(bytes: Buffer, limit: number, raw = false): Inflated & { bytes: Buffer } {
  const pieces = (start: number, end: number): Buffer[] => [bytes.subarray(start, end)]
  const sink = new MemorySink()
  const options = { limit, control: unsupervised, onData: (part: Buffer) => sink.write(part) }
  return { ...inflate({ size: bytes.length, raw, pieces }, options), bytes: sink.bytes() }
}

const overlappedPiece = 1024 * 1024
/** Below this, the round trips to the thread pool cost more than they save. */
const worthOverlapping = 32 * 1024

/** As `inflate`, but zlib works on the thread pool while `pieces` and `onData` run: for when those are costly. */
export async function inflateOverlapped(input: Deflated, options: InflateOptions): Promise<Inflated> {
  if (input.size <= worthOverlapping) return inflate(input, options)
  const inflation = new Inflation(input, options)
  const stream = zlibStream(input.raw, Math.min(input.size * 8, overlappedPiece))
  let first: Pass | undefined
  let thrown: { error: unknown } | undefined
  let wake = (): void => undefined
  const stop = (outcome: Pass['outcome'], reason?: string): void => {
    if (!first || outcome === 'capped') first = { outcome, consumed: stream.bytesWritten, reason }
    wake()
  }
  const deliver = (bytes: Buffer): void => {
    try {
      if (first?.outcome !== 'capped' && !inflation.deliver(bytes, inflation.size)) stop('capped')
    } catch (error) {
      thrown = { error }
      stop('capped')
    }
  }
  // By the time of a microtask, zlib has started on the next output.
  stream.on('data', (bytes: Buffer) => queueMicrotask(() => deliver(bytes)))
  stream.on('end', () => queueMicrotask(() => stop('complete')))
  stream.on('error', (error) => stop('corrupt', error.message))
  try {
    let fed = 0
    let written: Promise<void> | undefined
    for (const piece of input.pieces(0, input.size, overlappedPiece)) {
      await written
      if (first || stream.bytesWritten < fed) break
      fed += piece.length
      written = new Promise((resolve) => stream.write(piece, (wake = () => resolve())))
    }
    await written
    if (!first) {
      stream.end()
      await new Promise<void>((resolve) => (wake = resolve))
    }
  } finally {
    stream.destroy()
  }
  if (thrown) throw thrown.error
  return inflation.finish(first)
}
