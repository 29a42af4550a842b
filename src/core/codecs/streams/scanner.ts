import { hexDigits } from '@shared/display'
import { UserError } from '@shared/errors'
import type { TextPlace } from '@shared/forms'
import type { Content } from '../../bytes/content'
import { quietly, unsupervised, type Control } from '../../jobs/job'
import { placeOf, utf8Chunks } from './text-input'

export class TextFault extends UserError {
  constructor(
    readonly place: TextPlace,
    cause: string,
  ) {
    super(`Line ${place.line}, column ${place.column}: ${cause}`)
  }
}

export const end = -1
export const code = (character: string): number => character.charCodeAt(0)
export const isLineBreak = (byte: number): boolean => byte === 0x0a || byte === 0x0d
/** 0x1A is the end-of-file mark of DOS tools. */
export const isSpace = (byte: number): boolean =>
  byte === 0x20 || (byte >= 0x09 && byte <= 0x0d) || byte === 0x1a

/** No-break, thin and zero-width spaces and stray byte-order marks, as mail and web pages add them, in UTF-8. */
export const wideSpace = String.raw`(?:\xc2?\xa0|\xe2\x80[\x80-\x8d\xa8\xa9\xaf]|\xef\xbb\xbf)`
/** Straight quotes, or the curly ones of a word processor. */
export const anyQuote = String.raw`(?:["'\x60]|\xe2\x80[\x98\x99\x9c\x9d])`
const leadingWideSpace = new RegExp(`^${wideSpace}`)

const headSize = 64 * 1024
const lineLimit = 4096

/**
 * Reads a text of any size from start to end, as bytes of UTF-8. Its strings hold one such byte in each character.
 * A hot loop may read `bytes` itself and move `at` on.
 */
export class Scanner {
  bytes: Buffer = Buffer.alloc(0)
  at = 0
  /** What the reader learns of the bytes, for the user. */
  readonly notes = new Set<string>()
  charset: string | null = null
  private chunks: Iterator<Buffer>
  private storage: Buffer = Buffer.alloc(0)
  private passed = 0

  constructor(
    readonly source: Content,
    readonly control: Control,
    private readonly chunkSize = 256 * 1024,
  ) {
    this.chunks = utf8Chunks(source, control, chunkSize)
  }

  /** How many bytes lie before the next one. */
  get position(): number {
    return this.passed + this.at
  }

  /** The start of the text, wherever the scanner is. */
  head(size = headSize): string {
    const fresh = new Scanner(this.source, unsupervised, headSize)
    return fresh.ahead(size)
  }

  restart(): void {
    this.chunks = utf8Chunks(this.source, this.control, this.chunkSize)
    this.bytes = Buffer.alloc(0)
    this.at = this.passed = 0
  }

  /** Whether `count` more bytes are there. If so, `bytes` holds them from `at`. */
  fill(count = 1): boolean {
    while (this.bytes.length - this.at < count) {
      const next = this.chunks.next()
      if (next.done) return false
      const kept = this.bytes.subarray(this.at)
      const size = kept.length + next.value.length
      if (size > this.storage.length) this.storage = Buffer.allocUnsafeSlow(2 * size)
      kept.copy(this.storage)
      next.value.copy(this.storage, kept.length)
      this.passed += this.at
      this.bytes = this.storage.subarray(0, size)
      this.at = 0
    }
    return true
  }

  /** A coming byte, or `end`. */
  peek(distance = 0): number {
    return this.at + distance < this.bytes.length || this.fill(distance + 1)
      ? this.bytes[this.at + distance]
      : end
  }

  ahead(count: number): string {
    this.fill(count)
    return this.bytes.toString('latin1', this.at, this.at + count)
  }

  skip(count: number): void {
    this.fill(count)
    this.at += count
  }

  /** Moves past `pattern`, which starts with `^`, if it matches within `reach` bytes. */
  take(pattern: RegExp, reach = 64): RegExpExecArray | null {
    const match = pattern.exec(this.ahead(reach))
    if (match) this.at += match[0].length
    return match
  }

  /** Moves past `pattern` if the whole text starts with it. For use before anything else is read. */
  takeOpening(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.head())
    if (match) this.skip(match[0].length)
    return match
  }

  /** Gives the first byte after the space. */
  skipSpace(): number {
    for (;;) {
      const byte = this.peek()
      if (isSpace(byte)) this.at++
      else if (byte < 0x80 || !this.take(leadingWideSpace, 3)) return byte
    }
  }

  /** Stops before the line break. */
  skipLine(): void {
    while (this.peek() !== end && !isLineBreak(this.peek())) this.at++
  }

  /** Moves past one comment in the style of C or of Python, if one starts here. */
  skipComment(): boolean {
    const first = this.peek()
    const second = first === code('/') ? this.peek(1) : end
    if (first === code('#') || second === code('/')) this.skipLine()
    else if (second === code('*')) {
      const { position } = this
      for (this.at += 2; this.peek() !== code('*') || this.peek(1) !== code('/'); this.at++)
        if (this.peek() === end) this.fail('this comment is never closed.', position)
      this.at += 2
    } else return false
    return true
  }

  /** Reads up to the next line break. */
  line(): string {
    let length = 0
    for (let byte = this.peek(); byte !== end && !isLineBreak(byte); byte = this.peek(++length))
      if (length > lineLimit) this.fail(`a line of this form has at most ${lineLimit} characters.`)
    return this.bytes.toString('latin1', this.at, (this.at += length))
  }

  fail(cause: string, position = this.position): never {
    throw new TextFault(
      placeOf(utf8Chunks(this.source, quietly(this.control), this.chunkSize), position),
      cause,
    )
  }

  /** Fails with the coming character, as in `"g" is not a hex digit.` */
  failAtCharacter(complaint: string): never {
    if (this.peek() === end) this.fail('the text ends too soon.')
    this.fail(`${nameCharacter(this.ahead(4))} ${complaint}`)
  }
}

/** Names the first character of a scanner's string. */
export function nameCharacter(text: string): string {
  const [character] = Buffer.from(text.slice(0, 4), 'latin1').toString()
  if (character === '\ufffd' && code(text) !== 0xef) return `the byte 0x${hexDigits(code(text), 2)}`
  if (/[\p{C}\p{Z}]/u.test(character)) return `the character U+${hexDigits(character.codePointAt(0) ?? 0, 4)}`
  return character === '"' ? `'"'` : `"${character}"`
}

/** Consoles print only the start of a long value, and then "... 950 more bytes". */
export function refuseExcerpt(text: Scanner): void {
  if (/^(\.\.\.|\xe2\x80\xa6)/.test(text.ahead(3)))
    text.fail('the program that printed this left bytes out here. Copy the whole value, as hex or base64.')
}
