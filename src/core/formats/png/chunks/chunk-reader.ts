import { formatSize, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Action, Problem, Severity } from '@shared/structure'
import { chainLists, indexedList, listOf, type Field, type FieldList } from '../../../structure/field-list'
import { headRange, patchChunk, rangeOf, type Chunk } from '../chunk'
import type { PngFile } from '../png-file'
import { encodeInteger, expectation, integerTypes, type IntegerRule, type IntegerType } from './integers'

/** Present while checking, and absent while the tree is made. */
export interface Checking {
  report(kind: string, problem: Problem): void
  /** The bytes of metadata that may still be inflated. */
  inflateBudget: number
}

/** Reads a chunk's data through `read`, and gives a few words that sum it up. */
export type Definition = (read: ChunkReader) => string | undefined

/** Ends a definition whose chunk has no more to give. One instance serves, since a stack trace is costly. */
const stopped = new Error('The chunk ends here.')
const shownCharacters = 200

export const excerpt = (text: string, limit = shownCharacters): string =>
  printable(text.slice(0, limit).replace(/\s*\n\s*/g, ' ')) + (text.length > limit ? '…' : '')

/** A cursor over one chunk's data. Each read makes a field and checks it, so one definition serves both ends. */
export class ChunkReader {
  readonly actions: Action[] = []
  summary: string | undefined
  /** A CSS colour that stands for the whole chunk. */
  swatch: string | undefined
  offset: number
  private readonly end: number
  private readonly lists: FieldList[] = []
  private fields: Field[] = []

  constructor(
    readonly png: PngFile,
    readonly chunk: Chunk,
    readonly checking?: Checking,
  ) {
    this.offset = chunk.data.offset
    this.end = rangeEnd(chunk.data)
  }

  get left(): number {
    return this.end - this.offset
  }

  run(definition: Definition): this {
    try {
      this.summary = definition(this)
      const { type, data } = this.chunk
      const expected = data.length - this.left
      if (this.left > 0)
        this.fault(
          'length',
          `${type} holds ${plural(data.length, 'byte')}, but it should hold ${expected}.`,
          {
            offset: this.offset,
            length: this.left,
          },
        )
    } catch (error) {
      if (error !== stopped) throw error
    }
    this.bytes('extra')
    return this
  }

  list(): FieldList {
    return chainLists(...this.lists, listOf(this.fields))
  }

  /** A chunk that the file cuts short has that one problem, and no others. */
  fault(kind: string, message: string, where?: ByteRange, severity: Severity = 'error'): void {
    if (this.chunk.truncated) return
    const range = where?.length ? rangeOf(where) : headRange(this.chunk)
    this.checking?.report(`${this.chunk.type} ${kind}`, { severity, message, ...range })
  }

  stop(kind: string, message: string, where?: ByteRange): never {
    this.fault(kind, message, where)
    throw stopped
  }

  peek(length: number): Buffer {
    return this.png.reader.bytes(this.offset, Math.min(length, this.left))
  }

  /** Makes a field of the next `length` bytes. */
  take(name: string, length: number, facts?: Partial<Field>): Field {
    if (length > this.left) {
      const { type, data } = this.chunk
      this.stop(
        'length',
        `${type} holds only ${plural(data.length, 'byte')}: it ends where its ${name} should be.`,
      )
    }
    const field = { name, offset: this.offset, length, ...facts }
    this.offset += length
    this.fields.push(field)
    return field
  }

  bytes(name: string, length = this.left): void {
    if (length > 0) this.take(name, length, { type: 'bytes', value: formatSize(length) })
  }

  /** Lets `range` be edited as text. The chunk's length and CRC follow. */
  editor(range: ByteRange, text: string, encode: (text: string) => Uint8Array): Field['edit'] {
    if (this.chunk.truncated) return undefined
    const { png, chunk } = this
    return {
      text,
      apply: (typed) => patchChunk(png.reader, chunk, [{ ...rangeOf(range), bytes: encode(typed) }]),
    }
  }

  integer(name: string, type: IntegerType, rule: IntegerRule = {}): number {
    const field = this.take(name, integerTypes[type].size, { type })
    const bytes = this.png.reader.bytes(field.offset, field.length)
    const value = type === 'i32' ? bytes.readInt32BE() : bytes.readUIntBE(0, field.length)
    const expected = expectation(value, type, rule)
    if (expected)
      this.fault(name, `${this.chunk.type}'s ${name} is ${value}, but it should be ${expected}.`, field)
    if (this.checking) return value
    field.value = String(value)
    field.meaning = expected ? 'not allowed' : (rule.names?.[value] ?? rule.meaning?.(value))
    field.edit = this.editor(field, field.value, (text) => encodeInteger(name, text, type, rule))
    return value
  }

  /** Text that ends at a zero byte or, with `last`, at the end of the chunk. `rule` says what a wrong one lacks. */
  string(name: string, { encoding = 'latin1', last = false, rule }: StringOptions = {}): string {
    const bytes = this.peek(stringLimit)
    const length = last ? bytes.length : bytes.indexOf(0)
    const { type } = this.chunk
    if (length < 0) this.stop(name, `${type}'s ${name} should end with a zero byte, but none follows.`)
    const text = bytes.toString(encoding, 0, length)
    const field = this.take(name, length + (last ? 0 : 1), { type: encodingNames[encoding] })
    const broken = rule?.(text)
    if (broken) this.fault(name, `${type}'s ${name} "${excerpt(text, 40)}" ${broken}.`, field)
    if (this.checking) return text
    field.value = excerpt(text)
    field.edit = this.editor({ offset: field.offset, length }, text, (typed) => {
      const fault = rule?.(typed)
      if (fault) throw new UserError(`The ${name} ${fault}.`)
      return encodeText(typed, encoding)
    })
    return text
  }

  /** The rest of the data as records of one size, made only when seen. */
  records(
    size: number,
    record: (index: number, bytes: Buffer, range: ByteRange) => Omit<Field, keyof ByteRange>,
  ): number {
    const count = Math.floor(this.left / size)
    const start = this.offset
    const offsetAt = (index: number): number => start + index * size
    this.append(
      indexedList(count, offsetAt, (index) => {
        const range = { offset: offsetAt(index), length: size }
        return { ...range, ...record(index, this.png.reader.bytes(range.offset, size), range) }
      }),
      count * size,
    )
    return count
  }

  /** Takes ready-made fields that cover the next `length` bytes. */
  append(list: FieldList, length: number): void {
    this.lists.push(listOf(this.fields), list)
    this.fields = []
    this.offset += length
  }
}

export type TextEncoding = 'latin1' | 'utf8'

interface StringOptions {
  encoding?: TextEncoding
  last?: boolean
  rule?: (text: string) => string | null
}

const stringLimit = 4096

export const encodingNames = { latin1: 'Latin-1', utf8: 'UTF-8' }

export const fitsLatin1 = (text: string): boolean => !/[\u0100-\uffff]/.test(text)

export function encodeText(text: string, encoding: TextEncoding): Buffer {
  if (text.includes('\0')) throw new UserError('Text in a PNG cannot hold a zero character.')
  if (encoding === 'latin1' && !fitsLatin1(text))
    throw new UserError('This field holds Latin-1 characters only.')
  return Buffer.from(text, encoding)
}

export function keywordRule(text: string): string | null {
  if (text.length < 1 || text.length > 79) return 'should have 1 to 79 characters'
  if (/[^ -~\u00a1-\u00ff]/.test(text)) return 'should hold only printable Latin-1 characters'
  return /^ | $| {2}/.test(text) ? 'should have no leading, trailing or double spaces' : null
}
