import { formatCount, formatOffset, plural } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import type { Control } from '../../jobs/job'
import type { Attribute, TypeSpec } from '../language/spec'
import type { Primitive, Type } from '../language/types'
import type { Encoding } from './encodings'
import { cutShort, limits, Misfit, unworkable, type Integer, type Space, type Value } from './values'

// Nothing is read until it is asked for, and things may be asked for in any order. So no stream has a position of its
// own: each reading has one, and knows the reading that it serves. Positions count bytes, with eighths for bits.

export type Evaluate<Result = Value> = (r: Reading) => Result

/** How the bytes of a value are cut from those of its field. */
export interface Trim {
  terminator?: Buffer
  include: boolean
  padding?: number
}

/** What a reading turned out to be, once any switch was decided. `note` says why bytes are not broken down. */
export type Shape =
  Primitive | { kind: 'bytes'; note?: string } | { kind: 'text'; encoding: Encoding; trim: Trim }

/** A field or an instance, compiled. */
export interface Member {
  spec: Attribute
  slot: number
  type: Type
  read: Evaluate
  /** Throws if the reading's value breaks `valid` or `contents`. */
  validate?: Evaluate<void>
  /** Some expression names it, so its value is worth keeping. */
  isReferenced: boolean
  /** Its value depends on how far its stream has been read. */
  usesPosition: boolean
  /** Something within it lies elsewhere. */
  points: boolean
  /** Nothing within it can be wrong, once it fits. */
  isPlain: boolean
}

/** A type, compiled. */
export interface Layout {
  spec: TypeSpec
  fields: Member[]
  instances: Member[]
  /** True for little-endian. A type without it takes the order of the structure that reads it. */
  order?: Evaluate<boolean>
  label?: Evaluate<string>
  points: boolean
}

/** One application of a template, which keeps it within its limits. A tree serves many jobs, and each starts afresh. */
export class Run {
  idle = 0
  inflated = 0
  private steps = 0
  private jumps = 0
  private reached = 0

  constructor(
    readonly file: Space,
    readonly control: Control,
  ) {}

  step(space: Space, position: number): void {
    if (this.steps++ % 1024 === 0) {
      if (this.steps === 1) queueMicrotask(() => (this.steps = this.jumps = this.idle = 0))
      this.report(space, position)
    }
    if (++this.idle > limits.idle)
      throw new Misfit(
        'limit',
        `follows ${formatCount(limits.idle)} structures that take no bytes, which is the limit`,
      )
  }

  /** Shows progress, and is where work is cancelled. */
  report(space: Space, position: number): void {
    const { size } = this.file.reader
    if (space === this.file) this.reached = Math.min(size, Math.max(this.reached, Math.floor(position)))
    this.control.progress(this.reached, size)
  }

  jump(): void {
    const limit = limits.jumps + this.file.reader.size + this.inflated
    this.step(this.file, 0)
    if (++this.jumps > limit)
      throw new Misfit(
        'limit',
        `is past the limit of ${formatCount(limit)} instances for a file of this size`,
      )
  }
}

/** `end` is where it should end, and `limit` where it does: sooner, if the data is cut short. */
export class Stream {
  owner!: Struct

  constructor(
    readonly space: Space,
    readonly start: number,
    readonly end: number,
    readonly limit: number,
  ) {}
}

/** A value whose end is known only once all of it is read. */
export interface Open {
  finish(): number
}

export const tooEarly = (): never => unworkable('it uses a field that has not been read yet')

/** The reading of one field, item or instance, and the context of its expressions. */
export class Reading {
  /** Until it is read, this is the end of what came before. */
  start: number
  value: Value = null
  shape: Shape | null = null
  fault: Misfit | null = null
  /** The value is `Open`, and `position` is not yet its end. */
  isOpen = false
  /** For an item, its list. */
  list: object | null = null
  index = 0

  /** `io` is null for what is only worked out. `caller` is null for what the template itself did not ask for. */
  constructor(
    readonly self: Struct,
    readonly member: Member | null,
    public io: Stream | null,
    public position: number,
    readonly caller: Reading | null,
    readonly depth: number,
  ) {
    this.start = position
  }

  /** Keeps a misfit rather than throwing it. */
  attempt(read: Evaluate): this {
    try {
      if (this.depth > limits.depth) throw new RangeError('Maximum call stack size exceeded')
      this.value = read(this)
    } catch (error) {
      this.fault = this.placed(error)
    }
    return this
  }

  /** Makes this the subject of a misfit that has none. Any other error is thrown on. */
  placed(error: unknown): Misfit {
    const misfit =
      error instanceof RangeError && error.message.includes('call stack')
        ? new Misfit('limit', `is nested too deeply: the limit is ${limits.depth} levels`)
        : error
    if (!(misfit instanceof Misfit)) throw misfit
    return misfit.range ? misfit : misfit.place(this.path, this.range)
  }

  /** What there is of a structure that is cut short can still be used. */
  get result(): Value {
    if (this.fault && !(this.value instanceof Struct && this.fault.kind === 'cut')) throw this.fault
    return this.value
  }

  /** Moves past whole bytes, and gives their offset. */
  take(count: Integer): number {
    const { limit, start: first } = this.io!
    const start = (this.start = Math.ceil(this.position))
    if (count > limit - start) {
      this.position = Math.max(start, limit)
      if (start > limit)
        throw new Misfit(
          'cut',
          `would start at ${formatOffset(start - first)}, past the end of its stream of ${plural(limit - first, 'byte')}`,
        )
      throw cutShort(count, limit - start)
    }
    if (count > 0) this.self.run.idle = 0
    this.position = start + (count as number)
    return start
  }

  finish(): number {
    if (this.fault) throw this.fault
    if (this.isOpen) this.position = (this.value as Open).finish()
    this.isOpen = false
    return this.position
  }

  /** How far `stream` had been read when this began, if that is what it waits for. */
  positionIn(stream: Stream): number | undefined {
    return this.io === stream ? this.position : this.caller?.positionIn(stream)
  }

  get path(): string {
    const names: string[] = []
    for (let r: Reading | null = this as Reading; r?.member; r = r.self.origin)
      names.unshift(r.member.spec.id + (r.list ? `[${r.index}]` : ''))
    if (names.length > 8) names.splice(3, names.length - 6, '…')
    return names.join('.') || this.self.layout.spec.name
  }

  /** What has been read, as bytes of the file. */
  get range(): ByteRange {
    const { offset, length } =
      (this.io ?? this.self.io).space.origin ?? between(Math.floor(this.start), Math.ceil(this.position))
    return { offset, length }
  }
}

/** A value of a user type. */
export class Struct implements Open {
  root: Struct | null = null
  /** Its fields, as far as they have been read. */
  readonly fields: Reading[] = []
  private instances: (Reading | undefined)[] | null = null
  private little: boolean | null = null
  private isBusy = false
  private readonly depth: number

  constructor(
    readonly run: Run,
    readonly layout: Layout,
    readonly io: Stream,
    readonly start: number,
    readonly origin: Reading | null,
    readonly parent: Struct | null,
    readonly args: Value[],
  ) {
    this.depth = origin ? origin.depth + 1 : 1
  }

  /** A context for expressions about the whole of it. */
  context(): Reading {
    return new Reading(this, null, null, this.start, null, this.depth)
  }

  get isLittle(): boolean {
    const { layout, origin } = this
    return (this.little ??= layout.order
      ? layout.order(new Reading(this, null, this.io, this.start, origin, this.depth))
      : (origin?.self.isLittle ?? unworkable('it has no byte order')))
  }

  /** Throws if a field before it does not fit. */
  field(slot: number): Reading {
    const { fields, layout } = this
    if (slot < fields.length - 1) return fields[slot]
    if (this.isBusy && (fields[slot]?.value ?? null) === null) tooEarly()
    if (slot < fields.length) return fields[slot]
    this.isBusy = true
    let whole = fields.length
    try {
      while (whole <= slot) {
        const member = layout.fields[whole]
        const position = whole > 0 ? fields[whole - 1].finish() : this.start
        const reading = new Reading(this, member, this.io, position, this.origin, this.depth)
        // It is listed first, since its own `valid` may name it.
        fields.push(reading)
        reading.attempt(member.read)
        whole++
      }
    } finally {
      this.isBusy = false
      if (fields.length > whole) fields.pop()
    }
    return fields[slot]
  }

  /** All its fields up to the first that does not fit. The last may still be open. */
  readFields(): Reading[] {
    try {
      if (this.layout.fields.length > 0) this.field(this.layout.fields.length - 1)
    } catch (error) {
      if (!(error instanceof Misfit)) throw error
    }
    return this.fields
  }

  finish(): number {
    const { length } = this.layout.fields
    if (this.isBusy) tooEarly()
    return length > 0 ? this.field(length - 1).finish() : this.start
  }

  instance(member: Member, caller: Reading | null): Reading {
    // An instance keeps the value that it had when it was first needed, so the fields get their chance to need it.
    if (member.usesPosition && member.isReferenced && caller?.positionIn(this.io) === undefined)
      this.readFields()
    const known = this.instances?.[member.slot]
    if (known) return known
    const depth = Math.max(this.depth, (caller?.depth ?? 0) + 1)
    const reading = new Reading(this, member, null, this.start, caller, depth).attempt(member.read)
    // A limit may have been met only because of who asked.
    if (!member.isReferenced || reading.fault?.kind === 'limit') return reading
    return ((this.instances ??= [])[member.slot] ??= reading)
  }

  /** Whether an instance led back to a structure that this one lies within. */
  get isLoop(): boolean {
    if (this.origin?.member?.spec.role !== 'pointer') return false
    for (let outer: Struct | undefined = this.origin.self; outer; outer = outer.origin?.self) {
      const isSame =
        outer.layout === this.layout && outer.start === this.start && outer.io.space === this.io.space
      if (
        isSame &&
        outer.io.end === this.io.end &&
        outer.args.every((arg, index) => arg === this.args[index])
      )
        return true
    }
    return false
  }
}

/** `_io.pos` as a reader that goes through the data in order would have it: after the parse, that is where it ended. */
export const positionOf = (stream: Stream, r: Reading): number =>
  r.positionIn(stream) ?? stream.owner.finish()
