import { inflateRawSync, inflateSync, type Zlib } from 'node:zlib'
import { clamp } from '@shared/range'
import type { Control } from '../../../jobs/job'
import type { Compressed } from './compressed'
import { pump, type Pumped } from './pump'

export interface Inflated extends Pumped {
  /** The bytes that were delivered. */
  size: number
  /** Set if the deflate data is whole, but its checksum is wrong or, with `stored` null, cut off. */
  adler?: { position: number; stored: number | null; computed: number }
}

export interface InflateOptions {
  /** Inflating stops, with `stopped`, once there is more than this. */
  limit: number
  control: Control
  onData?: (bytes: Buffer) => void
}

const pieceSize = 1024 * 1024
const smallStream = 32 * 1024
const zlibHeaderSize = 2

/** What is wrong with a zlib header, as the end of a sentence. */
export function zlibHeaderFault([method, flags]: Uint8Array): string | null {
  if ((method & 15) !== 8) return `names compression method ${method & 15}, but it should be 8 (deflate)`
  if (method >> 4 > 7) return 'asks for a window larger than the 32 KiB that PNG allows'
  if ((method * 256 + flags) % 31 !== 0)
    return 'fails its own check: its two bytes should make a multiple of 31'
  return flags & 0x20 ? 'asks for a preset dictionary, which PNG forbids' : null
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

/** Spares a sound small stream, such as one frame of thousands, the cost of the thread pool. */
function inflateAtOnce(stream: Compressed, limit: number): { bytes: Buffer; consumed: number } | null {
  if (stream.size > smallStream) return null
  try {
    const options = {
      info: true,
      maxOutputLength: clamp(limit, 1, 4 * pieceSize),
      chunkSize: 4000 + stream.size,
    }
    const result: unknown = (stream.raw ? inflateRawSync : inflateSync)(stream.bytes(0, stream.size), options)
    const { buffer, engine } = result as { buffer: Buffer; engine: Zlib }
    return { bytes: buffer, consumed: engine.bytesWritten }
  } catch {
    return null
  }
}

/** Delivers all that can be inflated, past a bad zlib header or checksum and right up to any damage. */
export async function inflate(
  stream: Compressed,
  { limit, control, onData }: InflateOptions,
): Promise<Inflated> {
  let size = 0
  const deliver = (bytes: Buffer): boolean => {
    control.checkCancelled()
    const allowed = bytes.subarray(0, limit - size)
    size += allowed.length
    onData?.(allowed)
    return allowed.length === bytes.length
  }
  const small = inflateAtOnce(stream, limit)
  if (small) return { end: deliver(small.bytes) ? 'complete' : 'stopped', consumed: small.consumed, size }

  const outputSize = clamp(stream.size * 8, 16 * 1024, pieceSize)
  const first = await pump(stream.pieces(0, stream.size, pieceSize), { raw: stream.raw, outputSize }, deliver)
  if (first.end === 'complete' || first.end === 'stopped') return { ...first, size }

  // A failing call to zlib yields nothing and names no place. So go again as bare deflate data, and close in
  // on the fault with smaller pieces each time.
  const start = stream.raw ? 0 : zlibHeaderSize
  let computed = 1
  let last = first
  const cuts = [{ from: start, step: pieceSize }]
  for (const step of [pieceSize, 1024, 1]) {
    if (step < pieceSize) cuts.push({ from: last.consumed, step })
    let seen = 0
    last = await pump(narrowing(stream, cuts), { raw: true, outputSize }, (bytes) => {
      control.checkCancelled()
      if (step === pieceSize) computed = adler32(bytes, computed)
      const fresh = (seen += bytes.length) - size
      return fresh <= 0 || deliver(bytes.subarray(-fresh))
    })
    last.consumed += start
    if (last.end !== 'corrupt') break
  }
  if (last.end !== 'complete' || stream.raw) return { ...last, size }
  const trailer = stream.bytes(last.consumed, 4)
  const stored = trailer.length === 4 ? trailer.readUInt32BE() : null
  const adler = stored === computed ? undefined : { position: last.consumed, stored, computed }
  return { end: 'complete', consumed: last.consumed + trailer.length, size, adler }
}

function* narrowing(stream: Compressed, cuts: { from: number; step: number }[]): Generator<Buffer> {
  for (const [index, { from, step }] of cuts.entries())
    yield* stream.pieces(from, cuts[index + 1]?.from ?? stream.size, step)
}

export const isSound = ({ end, adler }: Inflated): boolean => end === 'complete' && !adler
