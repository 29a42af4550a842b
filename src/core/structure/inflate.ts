import { crc32, createInflateRaw, inflateRawSync, type InflateRaw } from 'node:zlib'
import { formatSize } from '@shared/display'
import { errorCode, errorMessage, UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Sink } from '../bytes/sink'
import type { SourceReader } from '../bytes/source-reader'
import type { Control } from '../jobs/job'

/** The most that a check inflates for one file, and the most that is inflated into a tab. */
export const checkLimit = 2 ** 30
export const openLimit = 4 * 2 ** 30

export const tooLargeToOpen = (name: string): UserError =>
  new UserError(
    `${name} inflates to more than ${formatSize(openLimit)}, which is the most that opens in a tab.`,
  )

export interface Inflated {
  /** `capped` means that it stopped at the limit. */
  outcome: 'complete' | 'truncated' | 'corrupt' | 'capped'
  /** Where the stream ended. If it is corrupt, that showed within `doubt` bytes of here. */
  end: number
  size: number
  crc: number
  /** zlib's reason, if it is corrupt. */
  reason?: string
  doubt?: number
}

interface Options {
  limit: number
  control: Control
  sink?: Sink
}

const shortInput = 16 * 1024
const shortOutput = 1 << 20
const step = 256 * 1024

/** Most streams are short, and one blocking call is far cheaper than a round trip through the thread pool. */
function inflateShort(reader: SourceReader, range: ByteRange, { limit, sink }: Options): Inflated | null {
  try {
    const input = reader.bytes(range.offset, Math.min(range.length, shortInput))
    const options = { info: true, maxOutputLength: Math.max(1, Math.min(limit, shortOutput)) }
    const { buffer, engine } = inflateRawSync(input, options) as unknown as {
      buffer: Buffer
      engine: InflateRaw
    }
    sink?.write(buffer)
    return {
      outcome: 'complete',
      end: range.offset + engine.bytesWritten,
      size: buffer.length,
      crc: crc32(buffer),
    }
  } catch {
    return null
  }
}

/** From `fineFrom` on, input goes in `fineStep` bytes at a time. The first `skip` bytes of output bypass the sink. */
async function inflateLong(
  reader: SourceReader,
  range: ByteRange,
  { limit, control, sink }: Options,
  { fineFrom = Infinity, fineStep = step, skip = 0 } = {},
): Promise<Inflated> {
  const stream = createInflateRaw({ chunkSize: 64 * 1024 })
  const result: Inflated = { outcome: 'complete', end: range.offset, size: 0, crc: 0 }
  let interruption: unknown
  let settle = (): void => undefined
  const until = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => start((settle = resolve)))
  const stop = (outcome: Inflated['outcome']): void => {
    if (result.outcome === 'complete') result.outcome = outcome
    stream.destroy()
    settle()
  }
  stream.on('error', (error) => {
    result.reason = errorMessage(error)
    stop(errorCode(error) === 'Z_BUF_ERROR' ? 'truncated' : 'corrupt')
  })
  stream.on('data', (bytes: Buffer) => {
    if (result.outcome !== 'complete') return
    if (result.size + bytes.length > limit) return stop('capped')
    try {
      control.checkCancelled()
      sink?.write(bytes.subarray(Math.max(0, skip - result.size)))
    } catch (error) {
      interruption = error
      return stop('capped')
    }
    result.crc = crc32(bytes, result.crc)
    result.size += bytes.length
  })
  const drained = new Promise((resolve) => stream.once('end', resolve).once('close', resolve))
  try {
    let at = range.offset
    // Input that is left unread means that the stream has ended.
    while (result.outcome === 'complete' && at < rangeEnd(range) && result.end === at) {
      control.progress(at, reader.size)
      const wanted = at >= fineFrom ? fineStep : Math.min(step, fineFrom - at)
      const input = reader.bytes(at, Math.min(wanted, rangeEnd(range) - at))
      at += input.length
      await until((done) => stream.write(input, done))
      result.end = range.offset + stream.bytesWritten
    }
    if (result.outcome === 'complete') stream.end()
    await drained
  } finally {
    stream.destroy()
  }
  if (interruption !== undefined) throw interruption
  return result
}

/** Inflates the raw deflate stream that starts `range`, in bounded memory. Damage gives all that precedes it. */
export async function inflate(reader: SourceReader, range: ByteRange, options: Options): Promise<Inflated> {
  if (range.length === 0) return { outcome: 'truncated', end: range.offset, size: 0, crc: 0 }
  const first = inflateShort(reader, range, options) ?? (await inflateLong(reader, range, options))
  if (first.outcome !== 'corrupt') return first
  // zlib drops the output of the call that fails, so go over that stretch again in small steps.
  const doubt = Math.max(16, Math.ceil(Math.min(step, rangeEnd(range) - first.end) / 512))
  return {
    ...(await inflateLong(reader, range, options, {
      fineFrom: first.end,
      fineStep: doubt,
      skip: first.size,
    })),
    doubt,
  }
}
