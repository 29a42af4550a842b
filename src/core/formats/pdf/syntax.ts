import { between, type ByteRange } from '@shared/range'
import type { Input } from '../../structure/scope'

// PDF's values, each with the bytes that spell it.

export type Dictionary = ByteRange & { kind: 'dictionary'; entries: Map<string, Entry> }
export type Entry = { start: number; value: Value }
export type Reference = ByteRange & { kind: 'reference'; number: number; generation: number }
export type Value =
  | Dictionary
  | Reference
  | (ByteRange &
      (
        | { kind: 'number'; number: number }
        | { kind: 'name' | 'keyword'; text: string }
        | { kind: 'string' }
        | { kind: 'array'; items: Value[] }
      ))

export const entryOf = (value: Value | undefined, key: string): Value | undefined =>
  value?.kind === 'dictionary' ? value.entries.get(key)?.value : undefined
export const numberOf = (value: Value | undefined): number | undefined =>
  value?.kind === 'number' ? value.number : undefined
export const nameOf = (value: Value | undefined): string | undefined =>
  value?.kind === 'name' ? value.text : undefined
export const typeOf = (value: Value | undefined): string | undefined => nameOf(entryOf(value, 'Type'))
/** One value may stand in place of an array of one. */
export const itemsOf = (value: Value | undefined): Value[] =>
  value?.kind === 'array' ? value.items : value && value.kind !== 'keyword' ? [value] : []

export function* referencesIn(value: Value | undefined): Generator<Reference> {
  if (value?.kind === 'reference') yield value
  else if (value?.kind === 'array') for (const item of value.items) yield* referencesIn(item)
  else if (value?.kind === 'dictionary')
    for (const entry of value.entries.values()) yield* referencesIn(entry.value)
}

const [blank, delimiter] = [1, 2]
const classes = new Uint8Array(256)
for (const byte of Buffer.from('\0\t\n\f\r ')) classes[byte] = blank
for (const byte of Buffer.from('()<>[]{}/%')) classes[byte] = delimiter

const depthLimit = 200
const valueLimit = 2_000_000
const longestWord = 4096
const structuralWord = /^(endobj|obj|stream|endstream|xref|trailer|startxref)$/

export class Lexer {
  /** Set once a value was given up for its size or depth, which is no fault of the file. */
  isPastLimit = false
  private values = 0

  constructor(
    private readonly input: Input,
    public at: number,
  ) {}

  get byte(): number {
    if (this.at % 65_536 === 0) this.input.control.checkCancelled()
    return this.input.reader.byte(this.at) ?? -1
  }

  /** Gives the offset after any white space. */
  skipBlanks(): number {
    while (classes[this.byte] === blank) this.at++
    return this.at
  }

  skipLine(): void {
    for (let byte = this.byte; byte >= 0 && byte !== 10 && byte !== 13; byte = this.byte) this.at++
  }

  /** Gives the offset after any white space and comments. */
  skip(): number {
    for (this.skipBlanks(); this.byte === 0x25; this.skipBlanks()) this.skipLine()
    return this.at
  }

  /** Moves past `text` if it comes next. */
  accept(text: string): boolean {
    const start = this.skip()
    for (let index = 0; index < text.length; index++)
      if (this.input.reader.byte(start + index) !== text.charCodeAt(index)) return false
    this.at += text.length
    return true
  }

  /** An unsigned integer. Where there is none, the place stays. */
  integer(): number | undefined {
    const before = this.at
    const start = this.skip()
    let value = 0
    for (let byte = this.byte; byte >= 0x30 && byte <= 0x39; this.at++, byte = this.byte)
      value = 10 * value + byte - 0x30
    if (this.at > start && Number.isSafeInteger(value)) return value
    this.at = before
    return undefined
  }

  /** Undefined where the syntax breaks, with `at` near the fault. */
  value(depth = 0): Value | undefined {
    const start = this.skip()
    this.isPastLimit ||= depth > depthLimit || ++this.values > valueLimit
    if (this.isPastLimit) return undefined
    if (this.accept('<<')) return this.dictionary(start, depth)
    if (this.accept('[')) return this.array(start, depth)
    if (this.accept('/')) {
      const text = this.word().replace(/#([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)))
      return { kind: 'name', text, ...between(start, this.at) }
    }
    if (this.byte === 0x28 || this.byte === 0x3c)
      return this.skipString() ? { kind: 'string', ...between(start, this.at) } : undefined
    const text = this.word()
    const range = between(start, this.at)
    if (/^\d+$/.test(text)) {
      const generation = this.integer()
      if (generation !== undefined && this.accept('R'))
        return { kind: 'reference', number: Number(text), generation, ...between(start, this.at) }
      this.at = start + text.length
    }
    if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) return { kind: 'number', number: Number(text), ...range }
    if (text && !structuralWord.test(text)) return { kind: 'keyword', text, ...range }
    this.at = start
    return undefined
  }

  private word(): string {
    let text = ''
    for (let byte = this.byte; classes[byte] === 0 && text.length < longestWord; this.at++, byte = this.byte)
      text += String.fromCharCode(byte)
    return text
  }

  private skipString(): boolean {
    const isHex = this.byte === 0x3c
    for (let open = 0, byte = this.byte; byte >= 0; byte = this.byte) {
      this.at++
      if (isHex ? byte === 0x3e : byte === 0x29 && --open === 0) return true
      if (byte === 0x28) open++
      else if (byte === 0x5c && this.byte >= 0) this.at++
    }
    return false
  }

  private array(start: number, depth: number): Value | undefined {
    const items: Value[] = []
    while (!this.accept(']')) {
      const item = this.value(depth + 1)
      if (!item) return undefined
      items.push(item)
    }
    return { kind: 'array', items, ...between(start, this.at) }
  }

  private dictionary(start: number, depth: number): Value | undefined {
    const entries = new Map<string, Entry>()
    while (!this.accept('>>')) {
      const key = this.value(depth + 1)
      if (!key) return undefined
      // Readers pass over a stray value, as after a name that was written with a space, and over a last lone key.
      if (key.kind !== 'name') continue
      if (this.accept('>>')) break
      const value = this.value(depth + 1)
      if (!value) return undefined
      entries.delete(key.text)
      entries.set(key.text, { start: key.offset, value })
    }
    return { kind: 'dictionary', entries, ...between(start, this.at) }
  }
}

const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' }

/** The text of a string as it is spelt in the file. Without a byte-order mark it is taken as Latin-1. */
export function stringText(spelt: string): string {
  const inner = spelt.slice(1, -1)
  const unescaped = (_: string, code: string): string =>
    /^[0-7]/.test(code)
      ? String.fromCharCode(parseInt(code, 8) & 255)
      : (escapes[code] ?? code.replace(/[\r\n]+/, ''))
  const bytes = spelt.startsWith('<')
    ? Buffer.from(`${inner.replace(/\s/g, '')}0`, 'hex')
    : Buffer.from(inner.replace(/\\([0-7]{1,3}|\r\n|[^])/g, unescaped), 'latin1')
  if (bytes[0] === 0xfe && bytes[1] === 0xff)
    return bytes
      .subarray(2, bytes.length & ~1)
      .swap16()
      .toString('utf16le')
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.toString('utf8', 3) : bytes.toString('latin1')
}
