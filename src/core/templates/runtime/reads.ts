import { formatSize, hexBytes } from '@shared/display'
import { viewOf } from '@shared/values/numbers'
import { MemoryBacking } from '../../bytes/backing'
import { Content } from '../../bytes/content'
import { inflateRange } from '../../bytes/inflate'
import { MemorySink } from '../../bytes/sink'
import { SourceReader } from '../../bytes/source-reader'
import { quietly } from '../../jobs/job'
import { exactInteger } from '../../structure/integers'
import type { Primitive } from '../language/types'
import type { Evaluate, Reading, Trim } from './model'
import { cutShort, limits, Misfit, narrow, Span, unworkable, type Space } from './values'

const searchStep = 64 * 1024

function bitReader(count: number, little: boolean, asBoolean: boolean): Evaluate {
  const range = 2 ** count
  return (r) => {
    const { limit, space } = r.io!
    const start = (r.start = r.position)
    const end = start + count / 8
    r.position = Math.max(start, Math.min(end, limit))
    if (end > limit) throw cutShort(count, 8 * (limit - start), 'bit')
    r.self.run.idle = 0
    const offset = Math.floor(start)
    const size = Math.ceil(end) - offset
    const shift = 8 * (little ? start - offset : offset + size - end)
    if (size > 6)
      return narrow(
        BigInt.asUintN(
          count,
          exactInteger(space.reader.bytes(offset, size), little ? 'little' : 'big') >> BigInt(shift),
        ),
      )
    const value = Math.floor(space.reader.uint(offset, size, little) / (1 << shift)) % range
    return asBoolean ? value === 1 : value
  }
}

/** Without a byte order of its own, it takes that of its structure. */
export function numberReader({ kind, bits, little }: Primitive, asBoolean: boolean): Evaluate {
  if (kind === 'b') return bitReader(bits, little ?? false, asBoolean)
  const size = bits / 8
  if (kind === 'f' || size === 8)
    return (r) => {
      const view = viewOf(r.io!.space.reader.bytes(r.take(size), size))
      const order = little ?? r.self.isLittle
      if (kind === 'f') return size === 4 ? view.getFloat32(0, order) : view.getFloat64(0, order)
      return narrow(kind === 's' ? view.getBigInt64(0, order) : view.getBigUint64(0, order))
    }
  if (kind === 'u') return (r) => r.io!.space.reader.uint(r.take(size), size, little ?? r.self.isLittle)
  const unused = 32 - bits
  return (r) => (r.io!.space.reader.uint(r.take(size), size, little ?? r.self.isLittle) << unused) >> unused
}

interface Bytes {
  length: number
  read(start: number, count: number): Buffer
}

/** A terminator of several bytes counts only at a multiple of its length. Gives -1 if there is none. */
function findTerminator(bytes: Bytes, terminator: Buffer, r: Reading): number {
  const unit = terminator.length
  for (
    let start = 0, step = 64 * unit;
    start < bytes.length;
    start += step, step *= step < searchStep ? 4 : 1
  ) {
    if (step >= searchStep) r.self.run.report(r.io!.space, r.position + start)
    const part = bytes.read(start, step)
    if (unit === 1 && part.includes(terminator[0])) return start + part.indexOf(terminator[0])
    for (let at = unit > 1 ? part.indexOf(terminator) : -1; at >= 0; at = part.indexOf(terminator, at + 1))
      if (at % unit === 0) return start + at
  }
  return -1
}

/** How many of a field's bytes are its value: up to the terminator or, failing that, the padding. */
export function trimmedLength(bytes: Bytes, { terminator, include, padding }: Trim, r: Reading): number {
  const found = terminator ? findTerminator(bytes, terminator, r) : -1
  if (found >= 0) return found + (include ? terminator!.length : 0)
  if (padding === undefined) return bytes.length
  for (let end = bytes.length; end > 0; end -= searchStep) {
    r.self.run.control.checkCancelled()
    const start = Math.max(0, end - searchStep)
    const last = bytes.read(start, end - start).findLastIndex((byte) => byte !== padding)
    if (last >= 0) return start + last + 1
  }
  return 0
}

export function terminatedReader(
  terminator: Buffer,
  include: boolean,
  consume: boolean,
  mustEnd: boolean,
): Evaluate<Span> {
  return (r) => {
    const { space, limit, end } = r.io!
    const start = Math.ceil(r.position)
    const rest = new Span(space, start, Math.max(0, limit - start))
    const found = findTerminator(rest, terminator, r)
    r.take(found < 0 ? rest.length : found + (consume ? terminator.length : 0))
    if (found >= 0) return new Span(space, start, found + (include ? terminator.length : 0))
    if (mustEnd || limit < end)
      throw new Misfit('cut', `has no terminator (${hexBytes(terminator)}) before the data ends`)
    return rest
  }
}

/** Bytes that are made from those of a span, each on its own, as they are read. */
class MappedBacking {
  readonly size: number

  constructor(
    private readonly span: Span,
    private readonly map: (byte: number, index: number) => number,
  ) {
    this.size = span.length
  }

  readSync(target: Uint8Array, offset: number): void {
    const bytes = this.span.read(offset, target.length)
    for (let index = 0; index < bytes.length; index++) target[index] = this.map(bytes[index], offset + index)
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    this.readSync(target, offset)
  }
}

function derived(from: Space, source: Content, r: Reading, inflated = 0): Span {
  const origin = { ...(from.origin ?? r.range), name: r.member!.spec.id }
  return new Span(
    { reader: new SourceReader(source), origin, inflated: from.inflated + inflated },
    0,
    source.size,
  )
}

export function xored(span: Span, key: Buffer, r: Reading): Span {
  if (key.length === 0) unworkable('its XOR key is empty')
  return derived(
    span.space,
    Content.of(new MappedBacking(span, (byte, index) => byte ^ key[index % key.length])),
    r,
  )
}

export function rotatedLeft(span: Span, amount: number, r: Reading): Span {
  const by = ((amount % 8) + 8) % 8
  return derived(
    span.space,
    Content.of(new MappedBacking(span, (byte) => (byte << by) | (byte >> (8 - by)))),
    r,
  )
}

export function inflated(span: Span, r: Reading): Span {
  const { run } = r.self
  const sink = new MemorySink()
  const limit = limits.inflated - span.space.inflated
  const result = inflateRange(span.space.reader, span, {
    limit,
    sink,
    raw: false,
    control: quietly(run.control),
  })
  if (result.outcome === 'capped')
    throw new Misfit('limit', `inflates to more than ${formatSize(limits.inflated)}, which is the limit`)
  if (result.reason !== undefined) throw new Misfit('invalid', `is not a sound zlib stream: ${result.reason}`)
  run.inflated += result.size
  return derived(span.space, Content.of(new MemoryBacking(sink.bytes())), r, result.size)
}
