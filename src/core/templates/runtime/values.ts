import { formatSize, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'

/** A bigint if, and only if, it lies beyond 2^53, so that equal integers are identical. */
export type Integer = number | bigint

/** An enum is its integer. Null is the value of a field whose `if` is false. */
export type Value = Integer | boolean | string | null | object

export const limits = {
  /** Fields, items and instances within each other, or waiting for each other. */
  depth: 500,
  /** Items in a row that take no bytes, in a repeat with a count and in one without. */
  emptyCounted: 65_536,
  emptyUncounted: 1024,
  /** Structures and items in a row that take no bytes. */
  idle: 500_000,
  /** Instances followed in one job, beyond one for each byte of the file. */
  jumps: 20_000,
  integerBits: 512,
  /** Of bytes or a string that an expression uses whole. */
  valueSize: 16 * 2 ** 20,
  /** Of one zlib stream, with all those that it lies within. */
  inflated: 256 * 2 ** 20,
}

/** The data does not fit the template. `reason` is a sentence without its subject, which `place` adds. */
export class Misfit extends UserError {
  range?: ByteRange

  constructor(
    readonly kind: 'cut' | 'invalid' | 'expression' | 'limit',
    readonly reason: string,
  ) {
    super(`This ${reason}.`)
  }

  place(subject: string, range: ByteRange): this {
    this.message = `${subject} ${this.reason}.`
    this.range = range
    return this
  }
}

export function unworkable(cause: string): never {
  throw new Misfit('expression', `cannot be worked out: ${cause}`)
}

export const absent = (): never => unworkable('it uses a field that is absent, or of another type')

export const cutShort = (needed: Integer, left: number, unit = 'byte'): Misfit =>
  new Misfit(
    'cut',
    `needs ${plural(needed as number, unit)}, but ${left > 0 ? `only ${plural(left, 'is', 'are')}` : 'none are'} left`,
  )

/** The file, or data that a `process` makes of a part of it. */
export interface Space {
  reader: SourceReader
  /** Where in the file derived data comes from. */
  origin?: ByteRange & { name: string }
  /** The memory that this and the spaces around it take. */
  inflated: number
}

/** Bytes that are read only if they are needed. Other bytes are Buffers. */
export class Span {
  constructor(
    readonly space: Space,
    readonly offset: number,
    readonly length: number,
  ) {}

  read(start = 0, count = this.length): Buffer {
    return this.space.reader.bytes(this.offset + start, Math.min(count, this.length - start))
  }
}

/** A string that is too long to decode unless it is needed. */
export class LongText {
  constructor(
    readonly span: Span,
    readonly decode: (bytes: Buffer) => string,
  ) {}
}

export function checkSize(size: number): void {
  if (size > limits.valueSize)
    throw new Misfit('limit', `uses a value of more than ${formatSize(limits.valueSize)}, which is the limit`)
}

export function bufferOf(value: Value): Buffer {
  if (Buffer.isBuffer(value)) return value
  if (!(value instanceof Span)) return absent()
  checkSize(value.length)
  return value.read()
}

export const textOf = (value: Value): string =>
  typeof value === 'string'
    ? value
    : value instanceof LongText
      ? value.decode(bufferOf(value.span))
      : absent()

export const numberOf = (value: Value): number =>
  typeof value === 'number' ? value : typeof value === 'bigint' ? Number(value) : absent()

export const integerOf = (value: Value): Integer =>
  typeof value === 'number' || typeof value === 'bigint' ? value : absent()

const largest = BigInt(Number.MAX_SAFE_INTEGER)
const tooLarge = 1n << BigInt(limits.integerBits)

export function narrow(value: bigint): Integer {
  if (value <= largest && value >= -largest) return Number(value)
  return value < tooLarge && value > -tooLarge
    ? value
    : unworkable(`a number has more than ${limits.integerBits} bits`)
}
