import { formatSize } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Fix, Report, Severity } from '@shared/structure'
import type { ByteOrder } from '@shared/values/numbers'
import type { Content } from '../bytes/content'
import type { Patch } from '../bytes/patches'
import type { SourceReader } from '../bytes/source-reader'
import type { Control } from '../jobs/job'
import { chainLists, listOf, type Field, type FieldList } from './field-list'
import type { Findings, Message } from './findings'

export interface Input {
  source: Content
  reader: SourceReader
  control: Control
}

/** `skim` only finds where things end: it makes neither fields nor problems. */
export type Mode = 'check' | 'tree' | 'skim'

/** What all scopes share while one source is decoded. */
export interface Pass extends Input {
  addProblem?: Findings['add']
  report: Omit<Report, 'problems'>
  /** Only the true length is wanted, so the first error ends the pass. */
  isMeasuring: boolean
  /** The source is a part of the file, or is derived from one. */
  isInner: boolean
  hasError: boolean
  soundEnd: number | null
  /** Scopes that end together run out together, which is one problem. */
  cutAt: number
}

/** A list that stands among a scope's fields, with the bytes that it covers. */
export type Stretch = ByteRange & { list: FieldList }

/** Ends the innermost scope of known length. One instance serves, since a stack trace is costly. */
export const stopped = new Error('The decoder can read no further here.')

/** Leaves alone a name such as "tEXt". */
const asSentence = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase())

/** A place in the source, the bound on reading there, and the fields and problems that come of it. */
export class Scope {
  offset: number
  /** Inner scopes start with this one's. */
  order: ByteOrder
  /** The name of the field that this scope makes. */
  name: string | undefined
  /** How problems refer to this scope, such as "frame 3". */
  called: string | undefined
  /** The name of bytes that no field claims. */
  gapName: string | undefined
  /** Replaces the usual problem when reading runs out, here or in an inner scope. `quiet` allows it. */
  onCut: ((name: string) => void) | 'quiet' | undefined
  /** Adds to an edit, here or in an inner scope, whatever must follow it, such as a checksum. */
  seal: ((patches: Patch[]) => Patch[]) | undefined
  /** Fields here and in inner scopes cannot be edited. */
  isLocked: boolean
  /** Whether problems are wanted. Costly verification belongs behind it. */
  readonly checking: boolean
  /** Whether fields are wanted. */
  readonly showing: boolean
  readonly reader: SourceReader

  /** The unread bits of the byte before `offset`. */
  protected spareBits = 0
  protected parts: (Field | Stretch)[] | null
  /** The name, offset and length of each read. */
  private readonly trail: (string | number)[] = []

  constructor(
    protected readonly pass: Pass,
    protected readonly mode: Mode,
    public start: number,
    public limit: number,
    protected readonly parent: Scope | null,
  ) {
    this.offset = start
    this.order = parent?.order ?? 'big'
    this.isLocked = parent?.isLocked ?? false
    this.checking = mode === 'check'
    this.showing = mode === 'tree'
    this.reader = pass.reader
    this.parts = this.showing ? [] : null
  }

  get source(): Content {
    return this.pass.source
  }

  get control(): Control {
    return this.pass.control
  }

  /** Whether the check has found an error so far. */
  get hasError(): boolean {
    return this.pass.hasError
  }

  get left(): number {
    return this.limit - this.offset
  }

  /** What has been read so far. */
  get range(): ByteRange {
    return between(this.start, this.offset)
  }

  /** The bytes of this scope's latest read. */
  get last(): ByteRange {
    return this.trailAt(this.trail.length - 3)
  }

  /** The bytes of this scope's latest read of that name. */
  placeOf(name: string): ByteRange {
    return this.trailAt(this.trail.lastIndexOf(name))
  }

  /** Starts afresh over another range, keeping its settings. Over a million records, that beats a decoder for each. */
  restart(range: ByteRange): void {
    this.start = this.offset = range.offset
    this.limit = Math.min(rangeEnd(range), this.source.size)
    this.spareBits = this.trail.length = 0
    this.parts &&= []
    this.pass.cutAt = -1
  }

  /** The next bytes, or fewer at the limit, without taking them. */
  peek(length: number): Buffer {
    return this.reader.bytes(this.offset, Math.min(length, this.left))
  }

  /** Passes over bytes without a field. In a scope that has fields, they show under `gapName`. */
  skip(length: number): void {
    this.take(this.gapName ?? 'data', length)
  }

  problem(severity: Severity, kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    if (!this.checking) return
    this.pass.hasError ||= severity === 'error'
    this.pass.addProblem?.(severity, kind, range, message, fix)
  }

  /** Only the first few problems of one `kind` are listed. */
  error(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.problem('error', kind, range, message, fix)
  }

  warning(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.problem('warning', kind, range, message, fix)
  }

  info(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.problem('info', kind, range, message, fix)
  }

  /** Reports an error, and ends the innermost scope of known length. */
  stop(kind: string, range: ByteRange, message: Message, fix?: Fix): never {
    this.error(kind, range, message, fix)
    throw stopped
  }

  /** Reports that `name` does not fit, and ends the innermost scope of known length. */
  cut(name: string, present?: ByteRange): never {
    this.reportCut(name, present)
    if (this.left > 0) this.gapName ??= 'data'
    this.offset = this.limit
    this.spareBits = 0
    throw stopped
  }

  /** Lets `range` be edited as text. `encode` throws a UserError that says what is allowed. */
  editor(range: ByteRange, text: string, encode: (text: string) => Uint8Array): Field['edit'] {
    if (this.isLocked) return undefined
    const { offset, length } = range
    return { text, apply: (typed) => this.sealed([{ offset, length, bytes: encode(typed) }]) }
  }

  /** Puts a ready-made field or list in the tree, wherever its bytes are. The cursor stays. */
  add(part: Field | Stretch): void {
    this.parts?.push(part)
  }

  protected sealed(patches: Patch[]): Patch[] {
    const own = this.seal?.(patches) ?? patches
    return this.parent?.sealed(own) ?? own
  }

  /** Moves past `length` bytes, and gives their offset. */
  protected take(name: string, length: number): number {
    const { offset } = this
    if (!(length >= 0)) this.stop('size', this.range, `${this.owned(name)} would have a size below zero.`)
    if (length > this.limit - offset) this.cut(name)
    this.offset += length
    this.spareBits = 0
    this.trail.push(name, offset, length)
    return offset
  }

  protected reportCut(name: string, present = between(this.offset, this.limit)): void {
    const { pass, limit } = this
    if (!this.checking || pass.cutAt === limit) return
    const onCut = this.nearest((scope) => scope.onCut)?.onCut
    if (onCut === 'quiet') return
    pass.cutAt = limit
    if (onCut) return onCut(name)
    const owner = this.owner
    const what = owner?.called ?? owner?.name
    const message =
      limit === pass.source.size && !pass.isInner
        ? `The file is truncated within ${what ?? `its ${name}`}.`
        : asSentence(`${what ?? 'the data'} ends where its ${name} should be.`)
    this.error('cut', owner ? between(owner.start, limit) : present, message)
  }

  /** The start of a sentence about a field, such as "IHDR's width". */
  protected owned(name: string): string {
    const what = this.owner?.called ?? this.owner?.name
    return asSentence(what ? `${what}'s ${name}` : `the ${name}`)
  }

  /** The fields by offset, with one for each gap that they leave in `range`. */
  protected fieldsOver(range: ByteRange, gapFacts?: Partial<Field>): FieldList {
    const lists: FieldList[] = []
    let fields: Field[] = []
    let covered = range.offset
    const fillTo = (end: number): void => {
      const length = Math.min(end, rangeEnd(range)) - covered
      if (length > 0)
        fields.push({
          name: this.gapName ?? 'data',
          offset: covered,
          length,
          value: formatSize(length),
          ...gapFacts,
        })
    }
    for (const part of this.parts?.sort((a, b) => a.offset - b.offset) ?? []) {
      fillTo(part.offset)
      covered = Math.max(covered, rangeEnd(part))
      if ('list' in part) {
        lists.push(listOf(fields), part.list)
        fields = []
      } else fields.push(part)
    }
    fillTo(Infinity)
    return lists.length > 0 ? chainLists(...lists, listOf(fields)) : listOf(fields)
  }

  private get owner(): Scope | null {
    return this.nearest((scope) => scope.called) ?? this.nearest((scope) => scope.name)
  }

  private nearest(has: (scope: Scope) => unknown): Scope | null {
    return has(this) ? this : (this.parent?.nearest(has) ?? null)
  }

  private trailAt(index: number): ByteRange {
    if (index < 0) return this.range
    return { offset: this.trail[index + 1] as number, length: this.trail[index + 2] as number }
  }
}
