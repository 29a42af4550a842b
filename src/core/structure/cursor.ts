import { formatSize, hexBytes, hexDigits, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, type ByteRange } from '@shared/range'
import { numberTypes, viewOf, type ByteOrder, type NumberValue } from '@shared/values/numbers'
import type { Patch } from '../bytes/patches'
import type { Field } from './field-list'
import {
  allowedText,
  breaks,
  encodeInteger,
  exactInteger,
  integerFacts,
  typedInteger,
  withBits,
  type IntegerRule,
} from './integers'
import { Scope } from './scope'

export interface TextOptions {
  encoding?: 'utf8' | 'latin1' | 'utf16le'
  /** Zero bytes fill what the text does not, so that an edit may be shorter. */
  padded?: boolean
}

const noRule: IntegerRule = {}
const shownTextLength = 512
/** Longer text is returned cut to this, and cannot be edited. */
const textLimit = 64 * 1024

const withoutPadding = (text: string): string => {
  let end = text.length
  while (text[end - 1] === '\0') end--
  return text.slice(0, end)
}

/** The reads of a Decoder. Each takes the next bytes, checks them, and in the tree makes a field of them. */
export class Cursor extends Scope {
  u8(name: string, rule?: IntegerRule): number {
    return this.uint(name, 1, rule)
  }

  u16(name: string, rule?: IntegerRule): number {
    return this.uint(name, 2, rule)
  }

  u32(name: string, rule?: IntegerRule): number {
    return this.uint(name, 4, rule)
  }

  /** The result is exact to 2^53, which suits sizes and offsets. The field, and `exact`, keep every digit. */
  u64(name: string, rule?: IntegerRule): number {
    return this.uint(name, 8, rule)
  }

  uint(name: string, size: number, rule = noRule): number {
    if (size > 6) return Number(this.exact(name, size, rule))
    const value = this.reader.uint(this.take(name, size), size, this.order === 'little')
    return this.integer(name, value, size, false, rule)
  }

  int(name: string, size: number, rule = noRule): number {
    if (size > 6) return Number(this.exact(name, size, rule, true))
    const value = this.reader.uint(this.take(name, size), size, this.order === 'little')
    return this.integer(name, value < 256 ** size / 2 ? value : value - 256 ** size, size, true, rule)
  }

  exact(name: string, size: number, rule = noRule, signed = false): bigint {
    const value = exactInteger(this.reader.bytes(this.take(name, size), size), this.order)
    return this.integer(name, signed ? BigInt.asIntN(8 * size, value) : value, size, signed, rule)
  }

  float(name: string, size: 4 | 8): number {
    const type = size === 4 ? numberTypes.float32 : numberTypes.float64
    const little = this.order === 'little'
    const raw = Number(type.read(viewOf(this.reader.bytes(this.take(name, size), size)), 0, little))
    if (!this.showing) return raw
    const value = type.format(raw)
    const edit = this.editor(this.last, value, (text) => type.encode(text, little))
    this.add({ name, ...this.last, type: `f${8 * size}`, value, raw, edit })
    return raw
  }

  /** From the highest bit of each byte down in big-endian order, and from the lowest up in little-endian. */
  bits(name: string, count: number, rule = noRule): number {
    return Number(this.exactBits(name, count, rule))
  }

  exactBits(name: string, count: number, rule = noRule): bigint {
    const { order } = this
    const used = this.spareBits && 8 - this.spareBits
    const size = Math.ceil((used + count) / 8)
    if (used) this.offset--
    const offset = this.take(name, size)
    this.start = Math.min(this.start, offset)
    this.spareBits = 8 * size - used - count
    const bits = { shift: order === 'big' ? this.spareBits : used, count }
    const bytes = this.reader.bytes(offset, size)
    const value = BigInt.asUintN(count, exactInteger(bytes, order) >> BigInt(bits.shift))
    this.expect(name, value, count, false, rule)
    if (!this.showing) return value
    const facts = integerFacts(count > 48 ? value : Number(value), count, rule)
    const edit = this.editor(this.last, facts.value, (text) =>
      withBits(bytes, order, bits, typedInteger(name, text, { bits: count }, rule)),
    )
    this.add({ name, ...this.last, type: `b${count}`, bits, ...facts, edit })
    return value
  }

  /** Any other field. `facts` is called only for the tree. An empty field is left out. */
  field(name: string, length: number, facts?: (range: ByteRange) => Partial<Field>): void {
    const offset = this.take(name, length)
    if (this.showing && length > 0) this.add({ name, offset, length, ...facts?.({ offset, length }) })
  }

  /** Data that is not broken down further. If it is cut short, what there is of it still shows. */
  bytes(name: string, length = this.left, facts?: () => Partial<Field>): void {
    const present = Math.min(length, this.left)
    this.field(name, present, () => ({ value: formatSize(present), ...facts?.() }))
    if (present < length) this.cut(name, this.last)
  }

  /** A few bytes, shown as they are. */
  hex(name: string, length: number): Buffer {
    const bytes = this.peek(length)
    this.field(name, length, () => ({ value: hexBytes(bytes) }))
    return bytes
  }

  rgb(name: string): void {
    this.field(name, 3, ({ offset }) => {
      const value = `#${hexDigits(this.reader.uint(offset, 3, false), 6)}`
      return { type: 'rgb', value, swatch: value }
    })
  }

  /** A short Latin-1 identifier, such as a chunk's, with any zero bytes kept in the result. */
  tag(name: string, length: number): string {
    const text = this.peek(length).toString('latin1')
    this.field(name, length, (range) => this.textFacts(name, range, { encoding: 'latin1' }))
    return text
  }

  /** The result lacks any zero bytes at its end. */
  text(name: string, length = this.left, options: TextOptions = {}): string {
    const text = withoutPadding(this.peek(Math.min(length, textLimit)).toString(options.encoding))
    this.field(name, length, (range) => ({ type: 'text', ...this.textFacts(name, range, options) }))
    return text
  }

  /** Text that ends with a zero byte. */
  zeroText(name: string, options?: TextOptions): string {
    const near = this.peek(256).indexOf(0)
    const length = near >= 0 ? near : this.peek(textLimit).indexOf(0)
    if (length < 0 && this.left > textLimit)
      this.stop(name, between(this.offset, this.limit), `${this.owned(name)} has no end within 64 KiB.`)
    return this.text(name, length < 0 ? this.left + 1 : length + 1, options)
  }

  /** The value that a text field over `range` shows, for a parent that shows the same. */
  shownText({ offset, length }: ByteRange, encoding?: TextOptions['encoding']): string {
    const text = this.reader.bytes(offset, Math.min(length, shownTextLength)).toString(encoding)
    return printable(withoutPadding(text)) + (length > shownTextLength ? '…' : '')
  }

  /** Bytes that must be as given, in Latin-1. */
  magic(name: string, expected: string): boolean {
    const isText = /^[ -~]+$/.test(expected)
    const found = isText
      ? this.tag(name, expected.length)
      : this.hex(name, expected.length).toString('latin1')
    if (found === expected) return true
    const shown = isText ? `"${expected}"` : hexBytes(Buffer.from(expected, 'latin1'))
    this.error(name, this.last, `${this.owned(name)} should be ${shown}, but it is not.`)
    return false
  }

  /** For a fix: what gives another value to an unsigned integer that this scope has read. */
  patch(name: string, value: NumberValue): Patch {
    const place = this.placeOf(name)
    return { ...place, bytes: encodeInteger(value, place.length, this.order) }
  }

  private integer<Value extends NumberValue>(
    name: string,
    value: Value,
    size: number,
    signed: boolean,
    rule: IntegerRule,
  ): Value {
    if (this.showing) this.showInteger(name, value, size, signed, rule)
    else if (this.checking && rule !== noRule) this.expect(name, value, 8 * size, signed, rule)
    return value
  }

  /** Apart from `integer`, which would otherwise allocate for this closure on every read. */
  private showInteger(
    name: string,
    value: NumberValue,
    size: number,
    signed: boolean,
    rule: IntegerRule,
  ): void {
    const bits = 8 * size
    const order: ByteOrder = this.order
    const offset = this.offset - size
    const { value: text, raw, meaning } = integerFacts(value, bits, rule)
    const edit = this.editor({ offset, length: size }, text, (typed) =>
      encodeInteger(typedInteger(name, typed, { bits, signed }, rule), size, order),
    )
    this.add({
      name,
      offset,
      length: size,
      type: (signed ? 'i' : 'u') + bits,
      value: text,
      raw,
      meaning,
      edit,
    })
  }

  private expect(name: string, value: NumberValue, bits: number, signed: boolean, rule: IntegerRule): void {
    if (!this.checking || !breaks(value, rule)) return
    const message = (): string =>
      `${this.owned(name)} is ${integerFacts(value, bits, rule).value}, but it should be ${allowedText({ bits, signed }, rule)}.`
    this.error(name, this.last, message)
  }

  private textFacts(name: string, range: ByteRange, { encoding, padded }: TextOptions): Partial<Field> {
    const value = this.shownText(range, encoding)
    if (range.length > textLimit) return { value }
    const bytes = this.reader.bytes(range.offset, range.length)
    const raw = withoutPadding(bytes.toString(encoding))
    const stored = Buffer.from(raw, encoding)
    // Bytes that are not valid text would not survive being typed back.
    if (!stored.equals(bytes.subarray(0, stored.length))) return { value, raw }
    const room = padded ? range.length : stored.length
    const edit = this.editor({ offset: range.offset, length: room }, raw, (text) => {
      const typed = Buffer.from(text, encoding)
      if (typed.toString(encoding) !== text) throw new UserError(`${name} holds Latin-1 characters only.`)
      if (padded ? typed.length > room : typed.length !== room)
        throw new UserError(
          `${name} must take ${padded ? 'at most' : 'exactly'} ${plural(room, 'byte')}, not ${typed.length}.`,
        )
      return Buffer.concat([typed], room)
    })
    return { value, raw, edit }
  }
}
