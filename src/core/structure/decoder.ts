import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, hull, rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../bytes/content'
import { SourceReader } from '../bytes/source-reader'
import { Cursor } from './cursor'
import { chainLists, growTo, indexedList, once, type Field, type FieldList } from './field-list'
import { trailingProblem } from './findings'
import { derivedList, placeList, shift } from './placing'
import { stopped, type Input, type Mode, type Pass } from './scope'
import { WalkedList, type Step } from './walked-list'

export type Body<Result = void> = (d: Decoder) => Result

/**
 * Decodes one record of a list. It may say that `none` starts here, or that this is the `last`. A record is decoded
 * again whenever it is shown, in any order, so its fields must follow from its place alone.
 */
export type Item = (d: Decoder, index: number) => void | 'none' | 'last'

type Facts = () => Partial<Field>

const depthLimit = 100

export const newPass = ({ source, reader, control }: Input, isInner = false): Pass => ({
  source,
  reader,
  control,
  report: { headline: '', summary: {} },
  isMeasuring: false,
  isInner,
  hasError: false,
  soundEnd: null,
  cutAt: -1,
})

/**
 * The cursor that a format is described against. One description gives the problems, the summary and the extent, and
 * the tree as far as someone looks. Running out of bytes ends the innermost scope of known length, with a problem.
 */
export class Decoder extends Cursor {
  private facts: Partial<Field> | undefined
  /** Covers what pointers led to, from here or an inner scope. */
  private reach: ByteRange | undefined
  private isPointedTo = false
  private wasStopped = false
  private isLast = false
  private depth = 0
  /** Shared with inner scopes. The tree starts afresh for each record and part, as it makes them many times. */
  private jumps = { count: 0 }

  /** What is learnt of the whole file. Only the check keeps it. */
  get report(): Pass['report'] {
    return this.pass.report
  }

  /** Whether only the true length is wanted. The first error then ends the work. */
  get measuring(): boolean {
    return this.pass.isMeasuring
  }

  /** Sets the value, meaning or actions of this scope's own field. `facts` is called only for the tree. */
  describe(facts: Facts): void {
    if (this.showing) this.facts = { ...this.facts, ...facts() }
  }

  /** Says that a sound file could end here. The extent is the last such place before any error. */
  markEnd(offset = this.offset): void {
    this.pass.soundEnd = offset
  }

  /** Ends the file here, after `what`. Any more bytes get a field and a warning. */
  finish(what: string): void {
    this.markEnd()
    if (this.left > 0) this.warning(...trailingProblem(between(this.offset, this.limit), what))
    this.bytes('Trailing data')
  }

  /** A field that is as long as what `body` reads. */
  group<Result>(name: string, body: Body<Result>): Result {
    const inner = this.inner(this.offset, this.limit)
    inner.name = name
    inner.spareBits = this.spareBits
    try {
      return inner.enter(body)
    } finally {
      this.follow(inner)
      if (this.showing && (inner.offset > inner.start || inner.parts?.length)) this.add(inner.toField())
    }
  }

  /** Bounds `body` to the next `length` bytes, and moves past them all. Its fields join this scope's. */
  within<Result>(length: number, body: Body<Result>): Result | undefined {
    const inner = this.claim(this.name ?? 'data', length)
    inner.parts = this.parts
    inner.gapName = this.gapName
    const result = inner.run(body)
    this.reachTo(inner.reach)
    return result
  }

  /** A field of the next `length` bytes. For the tree, `body` runs only when its children are wanted. */
  part(name: string, length: number, body: Body<unknown>, facts?: Facts): void {
    const inner = this.claim(name, length)
    inner.name = name
    if (this.checking) inner.run(body)
    if (!this.showing || inner.left === 0) return
    const children = once(() => inner.shown(body).toList())
    this.add({ name, ...between(inner.start, inner.limit), children, ...facts?.() })
  }

  /** Follows a pointer, and comes back. The fields join this scope's. */
  at<Result>(offset: number, body: Body<Result>): Result | undefined {
    const fault = this.pointerFault(offset)
    this.control.checkCancelled()
    if (fault) return void this.error('pointer', this.last, `This points to ${fault}.`)
    const inner = this.inner(offset, this.source.size)
    inner.isPointedTo = true
    inner.parts = this.parts
    const result = inner.run(body)
    if (inner.offset > offset) this.reachTo(inner.range)
    this.reachTo(inner.reach)
    return result
  }

  /** What `body` reads at an offset, with no fields or problems. Undefined if it does not fit. */
  probe<Result>(offset: number, body: Body<Result>, limit = this.source.size): Result | undefined {
    return offset >= 0 && offset <= limit ? this.inner(offset, limit, 'skim').run(body) : undefined
  }

  /** Records of one size, among this scope's fields. Any one is reached at once. */
  array(count: number, size: number, item: (d: Decoder, index: number) => unknown): void {
    const fitting = size > 0 ? Math.min(count, Math.floor(this.left / size)) : 0
    const offset = this.take('entries', fitting * size)
    const base = this.inner(offset, this.offset)
    const decoded = (index: number): Decoder => {
      const inner = base.inner(offset + index * size, offset + (index + 1) * size)
      if (this.showing) inner.jumps = { count: 0 }
      inner.run((d) => item(d, index))
      inner.offset = inner.limit
      return inner
    }
    if (this.checking) for (let index = 0; index < fitting; index++) decoded(index).tick(index)
    if (this.showing) {
      const offsetAt = (index: number): number => offset + index * size
      const list = indexedList(fitting, offsetAt, (index) => decoded(index).toItem(index))
      this.add({ offset, length: fitting * size, list })
    }
    if (size > 0 && fitting < count) this.cut(`entry ${fitting}`)
  }

  /** An array as a field of its own. */
  table(
    name: string,
    count: number,
    size: number,
    item: Parameters<Decoder['array']>[2],
    facts?: Facts,
  ): void {
    const marked: Facts = () => ({ isArray: true, ...facts?.() })
    this.part(name, count * size, (d) => d.array(count, size, item), marked)
  }

  /** Records that each start where the last ends: `count` of them, or up to the limit. Gives how many were found. */
  repeat(item: Item, count?: number): number {
    if (this.showing) {
      const { offset } = this
      const { list, wasStopped } = this.walk(item, count)
      growTo(list, Infinity)
      this.moveTo(list.end)
      this.add({ ...between(offset, this.offset), list })
      if (wasStopped()) throw stopped
      return list.count
    }
    for (let index = 0; ; index++) {
      const inner = this.record(item, index, this.position, count, this.mode)
      if (!inner) return index
      this.follow(inner)
      if (inner.wasStopped) throw stopped
      inner.tick(index)
      if (inner.isLast) return index + 1
    }
  }

  /** Records that fill the scope, then `after` where they end. The tree walks only as far as someone looks. */
  repeatToEnd(item: Item, after?: Body<unknown>): void {
    const rest = this.claim('entries', this.left)
    if (this.checking) rest.run((d) => (d.repeat(item), after?.(d)))
    if (!this.showing) return
    const { list, wasStopped } = rest.walk(item)
    const tail = (): FieldList => {
      const inner = rest.inner(Math.ceil(list.end), rest.limit)
      inner.gapName = this.gapName
      return inner.shown((d) => wasStopped() || after?.(d)).toList()
    }
    this.add({ ...between(rest.start, rest.limit), list: chainLists(list, tail) })
  }

  /** Another format in the next `length` bytes, which it takes for a whole file. Its fields join this scope's. */
  embed<Result>(length: number, decode: Body<Result>): Result | undefined {
    const outer = this.claim('contents', length)
    const part = between(outer.start, outer.limit)
    if (this.mode === 'skim') return undefined
    const inner = this.innerFile(this.source.slice(part), (range) => shift(range, part.offset))
    const result = inner.run(decode)
    if (this.showing) this.add({ ...part, list: this.nested(inner.toList(), part) })
    return result
  }

  /** The tree of another format in `part`, in this file's offsets. Its edits get this scope's checksums. */
  nested(list: FieldList, part: ByteRange): FieldList {
    return placeList(list, part, (patches) => {
      if (this.isLocked) throw new UserError('This lies inside data that cannot be edited.')
      if (patches.reduce((growth, patch) => growth + patch.bytes.length - patch.length, 0) !== 0)
        throw new UserError('This lies inside another format, so its length cannot change.')
      return this.sealed(patches)
    })
  }

  /** A field of the next `length` bytes, whose children describe the data that `make` derives from them. */
  derive(name: string, length: number, make: (origin: ByteRange) => Content, decode: Body<unknown>): void {
    const outer = this.claim(name, length)
    const origin = between(outer.start, outer.limit)
    const decoded = (): Decoder => {
      const inner = this.innerFile(make(origin), () => origin)
      inner.run(decode)
      return inner
    }
    if (this.checking) decoded()
    const children = once(() => derivedList(decoded().toList(), name, origin))
    if (this.showing) this.add({ name, ...origin, children })
  }

  /** Runs `body` in this scope, which ends it if reading stops. */
  run<Result>(body: Body<Result>): Result | undefined {
    try {
      return this.enter(body)
    } catch (error) {
      if (error !== stopped) throw error
      this.wasStopped = true
      return undefined
    }
  }

  /** The fields that cover this scope up to its limit. Those that fill gaps get `gapFacts`. */
  toList(gapFacts?: Partial<Field>): FieldList {
    return this.fieldsOver(between(this.start, this.limit), gapFacts)
  }

  /** What this scope has read, as one field. It has children if there is something to tell apart. */
  toField(): Field {
    const { range, parts, reach } = this
    const field: Field = { name: this.name ?? 'data', ...range }
    if (parts?.length || this.gapName) field.children = once(() => this.fieldsOver(range))
    if (parts?.length === 1 && 'list' in parts[0]) field.isArray = true
    if (reach && (reach.offset < range.offset || rangeEnd(reach) > this.offset))
      field.reach = hull(range, reach)
    return Object.assign(field, this.facts)
  }

  private get position(): number {
    return this.offset - this.spareBits / 8
  }

  private moveTo(position: number): void {
    this.offset = Math.ceil(position)
    this.spareBits = 8 * (this.offset - position)
  }

  private inner(start: number, limit: number, mode: Mode = this.mode): Decoder {
    const inner = new Decoder(this.pass, mode, start, limit, this)
    inner.depth = this.depth + 1
    inner.jumps = this.jumps
    return inner
  }

  private innerFile(source: Content, place: (range: ByteRange) => ByteRange): Decoder {
    const control = {
      progress: () => this.control.checkCancelled(),
      checkCancelled: () => this.control.checkCancelled(),
    }
    const pass = newPass({ source, reader: new SourceReader(source), control }, true)
    // An inner fix would bypass the container's lengths and checksums.
    pass.addProblem = (severity, kind, range, message) => this.problem(severity, kind, place(range), message)
    const inner = new Decoder(pass, this.mode, 0, source.size, null)
    inner.depth = this.depth + 1
    inner.isLocked = this.isLocked
    return inner
  }

  private enter<Result>(body: Body<Result>): Result {
    if (this.depth > depthLimit)
      this.stop('depth', between(this.start, this.limit), 'This is nested too deeply to be read.')
    return body(this)
  }

  /** A fresh scope over the same bytes, filled in. A run that is cancelled then leaves nothing half made. */
  private shown(body: Body<unknown>): Decoder {
    const fresh = this.inner(this.start, this.limit)
    fresh.depth = this.depth
    fresh.gapName = this.gapName
    fresh.jumps = { count: 0 }
    fresh.run(body)
    return fresh
  }

  /** Moves past `length` bytes, or all that are left of them, and gives a scope over those. */
  private claim(name: string, length: number): Decoder {
    if (length > this.left) this.reportCut(name)
    return this.inner(this.take(name, Math.min(length, this.left)), this.offset)
  }

  private follow(inner: Decoder): void {
    this.start = Math.min(this.start, inner.start)
    this.offset = inner.offset
    this.spareBits = inner.spareBits
    this.reachTo(inner.reach)
  }

  private reachTo(range: ByteRange | undefined): void {
    if (range) this.reach = hull(this.reach ?? range, range)
  }

  private tick(index: number): void {
    if (index % 64 === 63 || this.offset - this.start > 4096)
      this.control.progress(this.offset, this.source.size)
  }

  private pointerFault(offset: number): string | null {
    const { size } = this.source
    if (!(offset >= 0)) return 'a place before the start'
    if (offset > size)
      return `${formatOffset(offset)}, past the end${this.pass.isInner ? '' : ' of the file'}`
    if (this.cameThrough(offset)) return `${formatOffset(offset)}, which makes a loop`
    // A pointer takes room, so only the same ones, followed again and again, can outnumber the bytes.
    if (++this.jumps.count > size + 1024) return 'data that is pointed to too often to be read'
    return null
  }

  private cameThrough(offset: number): boolean {
    return (
      (this.isPointedTo && this.start === offset) ||
      Boolean((this.parent as Decoder | null)?.cameThrough(offset))
    )
  }

  /** Null where no record starts. One that takes no bytes is none, so that a false count ends at once. */
  private record(
    item: Item,
    index: number,
    position: number,
    count: number | undefined,
    mode: Mode,
  ): Decoder | null {
    if (count === undefined ? position >= this.limit : index >= count) return null
    const inner = this.inner(Math.ceil(position), this.limit, mode)
    inner.moveTo(position)
    if (this.showing) inner.jumps = { count: 0 }
    const outcome = inner.run((d) => item(d, index))
    inner.isLast = outcome === 'last' || inner.wasStopped
    return outcome !== 'none' && (inner.position > position || inner.wasStopped) ? inner : null
  }

  private walk(item: Item, count?: number): { list: WalkedList; wasStopped(): boolean } {
    const base = this.inner(this.offset, this.limit)
    let wasStopped = false
    const step = (index: number, position: number): Step | null => {
      const inner = base.record(item, index, position, count, 'skim')
      if (!inner) return null
      inner.tick(index)
      this.reachTo(inner.reach)
      wasStopped ||= inner.wasStopped
      return inner.position > position
        ? { next: inner.position, isLast: inner.isLast, reach: inner.reach }
        : null
    }
    const fieldAt = (index: number, position: number): Field =>
      base.record(item, index, position, count, 'tree')!.toItem(index)
    return { list: new WalkedList(this.position, step, fieldAt), wasStopped: () => wasStopped }
  }

  /** A record that names itself is a group. One that only reads a single field is that field. */
  private toItem(index: number): Field {
    const [only] = this.parts ?? []
    const isSingle = this.parts?.length === 1 && !('list' in only) && only.length === this.range.length
    if (this.name === undefined && isSingle) return Object.assign(only, this.facts)
    this.name ??= String(index)
    return this.toField()
  }
}
