import { UserError } from '@shared/errors'
import { Content } from '../../bytes/content'
import { inputOf } from '../../structure/decode'
import { once } from '../../structure/field-list'
import type { Input } from '../../structure/scope'
import { decodedData, Undecodable } from './filters'
import { objectAt, type PdfObject, type Resolve } from './pieces'
import { entryOf, itemsOf, Lexer, numberOf, typeOf, type Value } from './syntax'
import { readXref, type Xref } from './xref'

/** The decoded data of an object stream, and the offset in it of each object, by number. */
export interface Packed {
  input: Input
  offsets: Map<number, number>
}

const keptStreams = 8
/** A stream's length may be another object, which a damaged file may make a stream again. */
const nestingLimit = 6

/** Finds objects by their numbers. The cross-references are read when first needed. */
export class PdfDocument {
  /** Set once an object was wanted from a stream that is encrypted, or otherwise beyond us. */
  hasHiddenObjects = false
  readonly xref: () => Xref
  private readonly streams = new Map<number, Packed | undefined>()
  private nesting = 0

  constructor(
    readonly input: Input,
    xref?: Xref,
  ) {
    this.xref = once(() => xref ?? readXref(input))
  }

  get isEncrypted(): boolean {
    return itemsOf(entryOf(this.xref().trailer, 'Encrypt')).length > 0
  }

  get catalog(): Value | undefined {
    return this.resolve(entryOf(this.xref().trailer, 'Root'))
  }

  readonly resolve: Resolve = (value) => {
    if (value?.kind !== 'reference') return value
    if (this.nesting >= nestingLimit) return undefined
    this.nesting++
    try {
      const container = this.xref().places.get(value.number)?.container
      if (container === undefined) return this.object(value.number)?.value
      const packed = this.packedIn(container)
      const offset = packed?.offsets.get(value.number)
      return packed && offset !== undefined ? new Lexer(packed.input, offset).value() : undefined
    } finally {
      this.nesting--
    }
  }

  /** Undefined if the object stream cannot be read. */
  unpack(object: PdfObject): Packed | undefined {
    try {
      if (this.isEncrypted) throw new Undecodable('This stream is encrypted.')
      const bytes = decodedData(this.input, object, this.resolve)
      const { control } = this.input
      const input = inputOf(Content.fromBytes(bytes), control)
      const [count, first] = ['N', 'First'].map((key) => numberOf(this.resolve(entryOf(object.value, key))))
      if (count === undefined || first === undefined || !Number.isInteger(first) || first < 0)
        return undefined
      const lexer = new Lexer(input, 0)
      const offsets = new Map<number, number>()
      for (let index = 0; index < count; index++) {
        const [number, offset] = [lexer.integer(), lexer.integer()]
        if (number === undefined || offset === undefined || first + offset > bytes.length) return undefined
        offsets.set(number, first + offset)
      }
      return { input, offsets }
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      this.hasHiddenObjects ||= error instanceof Undecodable
      return undefined
    }
  }

  packedIn(container: number): Packed | undefined {
    if (!this.streams.has(container)) {
      if (this.streams.size >= keptStreams) this.streams.delete(this.streams.keys().next().value!)
      // Until it is read it holds nothing, which ends a stream that needs itself.
      this.streams.set(container, undefined)
      try {
        const object = this.object(container)
        this.streams.set(container, object && this.unpack(object))
      } catch (error) {
        this.streams.delete(container)
        throw error
      }
    }
    return this.streams.get(container)
  }

  /** The leaves of the page tree, how many nodes are missing, and the count that its root states. */
  pages(catalog = this.catalog): { found: number; missing: number; stated: number | undefined } {
    const root = entryOf(catalog, 'Pages')
    const stated = numberOf(this.resolve(entryOf(this.resolve(root), 'Count')))
    const tally = { found: 0, missing: 0, stated }
    const branches = new Set<number>()
    for (const pending = [root]; pending.length > 0;) {
      this.input.control.checkCancelled()
      const pointer = pending.pop()
      const node = this.resolve(pointer)
      const kids = entryOf(node, 'Kids')
      const numbers = [pointer, kids].flatMap((value) => (value?.kind === 'reference' ? [value.number] : []))
      if (node?.kind !== 'dictionary' || numbers.some((number) => branches.has(number))) tally.missing++
      else if (kids) {
        for (const number of numbers) branches.add(number)
        for (const kid of itemsOf(this.resolve(kids)).toReversed()) pending.push(kid)
      } else if (typeOf(node) !== 'Pages') tally.found++
    }
    return tally
  }

  private object(number: number): PdfObject | undefined {
    const offset = this.xref().places.get(number)?.offset
    const object = offset === undefined ? undefined : objectAt(this.input, offset, this.resolve)
    return object?.number === number ? object : undefined
  }
}
