import { base64Kernel } from '../base64-kernel'
import type { ByteWriter } from '../../bytes/sink'
import { code, end, isLineBreak, type Scanner } from '../streams/scanner'
import { Base64Spaces } from './base64-spaces'

const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789'
const valuesOf = (alphabet: string): Int8Array =>
  Int8Array.from({ length: 256 }, (_, byte) => alphabet.indexOf(String.fromCharCode(byte)))
const common = valuesOf(letters)
const standard = valuesOf(`${letters}+/`)
const urlSafe = valuesOf(`${letters}-_`)

/** Turns base64 digits and padding into bytes. What lies between them is the caller's to deal with. */
export class Base64Digits {
  /** The first of `+/` or `-_` settles the alphabet, so that a stray one of the others is caught. */
  private values = common
  private readonly kernel = base64Kernel()
  private readonly spaces: Base64Spaces
  private bits = 0
  private count = 0
  private paddingAllowed = 0
  private lastPosition = 0
  /** The part of the text that the kernel holds, by position. */
  private loaded = { start: 0, end: 0 }

  constructor(
    private readonly text: Scanner,
    private readonly out: ByteWriter,
    alphabet: 'standard' | 'either' = 'either',
  ) {
    this.use(alphabet === 'standard' ? standard : common)
    this.spaces = new Base64Spaces(text)
  }

  /** Says that a body of digits starts here, and runs to the byte `closer`. */
  begin(closer = end): void {
    this.spaces.begin(closer)
  }

  /** Reads on until a byte that is no digit, padding or line break. With `oneLine`, a line break stops it too. */
  read(oneLine = false): void {
    const { text } = this
    for (;;) {
      if (this.count === 0) this.readGroups(oneLine)
      const byte = text.peek()
      if (!(isLineBreak(byte) ? !oneLine : this.accept(byte, text.position))) return
      text.at++
    }
  }

  /** Takes one digit or padding sign that stood at `position`, or gives false. */
  accept(byte: number, position: number): boolean {
    if (byte === code('=')) {
      if (this.count > 0) this.endChunk()
      if (this.paddingAllowed-- === 0) this.text.fail('"=" cannot stand here: no padding is due.', position)
      return true
    }
    if (byte < 0) return false
    if (byte === code(' ')) return this.spaces.isPlus(position) && this.accept(code('+'), position)
    const settled =
      this.values === common && common[byte] < 0 && [standard, urlSafe].find((one) => one[byte] >= 0)
    if (settled) this.use(settled)
    if (this.values[byte] < 0) return false
    this.bits = (this.bits << 6) | this.values[byte]
    this.lastPosition = position
    this.paddingAllowed = 0
    if (++this.count === 4) this.endChunk()
    return true
  }

  /** Writes what an unfinished group of four holds. */
  endChunk(): void {
    const { count } = this
    if (count === 1)
      this.text.fail(
        'this base64 character is left over: one is missing, or there is one too many.',
        this.lastPosition,
      )
    const bits = this.bits << (6 * (4 - count))
    for (let index = 1; index < count; index++) this.out.byte((bits >> (24 - 8 * index)) & 0xff)
    this.paddingAllowed = (4 - count) % 4
    this.bits = this.count = 0
  }

  failAtStray(): never {
    const byte = this.text.peek()
    const mixed = standard[byte] >= 0 || urlSafe[byte] >= 0
    this.text.failAtCharacter(
      mixed ? 'mixes the standard and the URL-safe base64 alphabets.' : 'is not a base64 character.',
    )
  }

  private use(values: Int8Array): void {
    this.values = values
    this.kernel.alphabet.set(values.subarray(0, 128).map((value) => value + 1))
  }

  /** The hot loop: whole groups of four, for as far as the scanner has read. */
  private readGroups(oneLine: boolean): void {
    const { text } = this
    const { run, digits, bytes } = this.kernel
    if (text.position >= this.loaded.end) {
      const count = text.bytes.copy(digits, 0, text.at)
      this.loaded = { start: text.position, end: text.position + count }
    }
    const from = text.position - this.loaded.start
    text.at += run.decode(from, this.loaded.end - this.loaded.start, oneLine) - from
    const count = run.decoded.value
    if (count === 0) return
    this.paddingAllowed = 0
    this.out.write(bytes.subarray(0, count))
  }
}
