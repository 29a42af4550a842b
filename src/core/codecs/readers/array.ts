import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { code, end, isSpace, refuseExcerpt, type Scanner } from '../streams/scanner'
import { findListStart, withoutComments } from './array-opening'
import { hexValue, isHexPrefix, pairAhead } from './hex-digits'

const cast = /^\((?:s?byte|u?int8_t|(?:unsigned )?char)\)/
const element =
  /^(?<sign>[-+]?)(?<digits>0x[\da-f_]+|0b[01_]+|0o?[0-7_]+|0|[1-9][\d_]*)(?:\.0+)?(?:[ui]8|u?l{0,2}y?)(?:\.to\w*Byte\(\)| as [ui]8)?(?![\w.])/i
const character = /^b?'(?:(?<plain>[ -&(-[\]-~])|\\x(?<hex>[\da-fA-F]{2})|\\(?<escaped>[0tnr\\'"]))'/
const escapedCharacters: Record<string, number> = { 0: 0, t: 9, n: 10, r: 13 }
const isDigit = (byte: number): boolean => byte >= code('0') && byte <= code('9')
const endsElement = (byte: number): boolean => byte === code(',') || byte === code('\n')

/** The spellings that fill large arrays, without a regular expression. Gives -1 for any other. */
function takeCommonElement(text: Scanner): number {
  let value = 0
  let length = 0
  if (isHexPrefix(text)) {
    value = pairAhead(text, 2)
    length = 4
  } else {
    while (length < 3 && isDigit(text.peek(length)) && (length === 0 || value > 0))
      value = 10 * value + hexValue(text.peek(length++))
  }
  if (length === 0 || value < 0 || value > 255 || !endsElement(text.peek(length))) return -1
  text.at += length
  return value
}

function takeElement(text: Scanner): number {
  const { position } = text
  const { plain, hex, escaped } = text.take(character)?.groups ?? {}
  if (hex) return parseInt(hex, 16)
  if (plain || escaped) return plain ? code(plain) : (escapedCharacters[escaped] ?? code(escaped))
  const match = text.take(element)
  if (!match?.groups) {
    refuseExcerpt(text)
    const [word] =
      /^[-+]?\w[\w.]*/.exec(text.ahead(32)) ?? text.failAtCharacter('has no place in an array of bytes.')
    text.fail(`"${word}" is not a whole number.`)
  }
  const { sign, digits } = match.groups
  const value = Number(digits.replaceAll('_', '').replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1 : 1)
  if (!(value >= -128 && value <= 255))
    text.fail(`${sign}${digits} does not fit in a byte (-128 to 255).`, position)
  return value & 0xff
}

/** Declarations may follow the array, but no more bytes: they would be lost in silence. */
function refuseSecondList(text: Scanner): void {
  while (text.skipSpace() !== end) {
    if (text.skipComment()) continue
    if ('[{(,'.includes(String.fromCharCode(text.peek())) && /^.\s*-?\d\w*\s*,/.test(text.ahead(256)))
      text.fail('more numbers follow the end of the array. Import one array at a time.')
    text.at++
  }
}

function decode(text: Scanner, out: ByteWriter): void {
  const head = text.head()
  const start = findListStart(head)
  // Brackets before the list open rows of a table, as in `{{1, 2}, {3, 4}}`.
  const first =
    start < 0
      ? 0
      : start - (/[[{][\s[{]*$/.exec(head.slice(Math.max(0, start - 256), start))?.[0].length ?? 0)
  if (/\b(u?int|[ui])(16|32|64)/i.test(withoutComments(head.slice(0, first))))
    text.notes.add('The array is declared with wider elements, but each was taken as one byte.')
  text.skip(first)
  let depth = 0
  let count = 0
  for (let byte = text.peek(); byte !== end; byte = text.peek()) {
    if (byte === code(',') || isSpace(byte) || (byte === code(';') && start < 0)) {
      text.at++
      continue
    }
    let value = takeCommonElement(text)
    if (value < 0) {
      if (text.skipSpace() !== byte || text.skipComment() || text.take(cast)) continue
      // JSON.stringify writes a Uint8Array as {"0":137,"1":80}.
      if (byte === code('"') && text.take(new RegExp(`^"${count}"\\s*:`))) continue
      if (text.take(/^[[{(]/, 1)) depth++
      else if (depth > 0 && text.take(/^[\]})]/, 1)) {
        if (--depth === 0) return refuseSecondList(text)
      } else value = takeElement(text)
    }
    if (value < 0) continue
    out.byte(value)
    count++
  }
  if (depth > 0) text.fail('this bracket is never closed: the text is cut short.', first)
}

/** A list with no brackets. Numbers that all have two digits are more likely hex. */
function recogniseBareList(body: string, hadComments: boolean): Recognition | null {
  const items = body
    .trim()
    // The sample may end within a number.
    .replace(/-$/, '')
    .split(/[\s,;]+/)
    .filter(Boolean)
  if (items.length < 2 || !items.every((item) => /^-?(0x[\da-f]{0,2}|0|[1-9]\d{0,2})$/i.test(item)))
    return null
  if (/0x/i.test(body))
    return { fit: hadComments || /(^|[\s,])(-|\d+(?!\w))/.test(body) ? fit.shaped : fit.weak }
  const label = 'a list of decimal numbers'
  const unlikeHex = items.filter((item) => !/^\d\d$/.test(item))
  const isDecimal = /[,;]/.test(body) ? unlikeHex.length > 0 : unlikeHex.length > 1 || /-|\d{3}/.test(body)
  return { fit: isDecimal ? fit.shaped : fit.broad, label }
}

function recognise(sample: string): Recognition | null {
  const source = withoutComments(sample)
  const start = findListStart(sample)
  if (start < 0) return recogniseBareList(source, source !== sample)
  const before = source.slice(0, start)
  const list = source.slice(start + 1).replace(/[\]})][^]*/, '')
  if (/["']?type["']?\s*:\s*["']Buffer["']/.test(sample)) return { fit: fit.marked, label: "a Buffer's JSON" }
  // Any program has a "[0]" or a "(1, 2)" somewhere.
  const isIncidental = list.split(',').length < 4 && source.replace(/\s/g, '').length > list.length + 100
  if (isIncidental && !/^[\s[{]*$|=[\s[{]*\{$/.test(before)) return null
  // Rust's {:02x?} and many logs print hex in brackets.
  const groups = list.split(/[\s,:"'-]+/).filter(Boolean)
  const isHex =
    groups.every((group) => /^([\da-f]{2})+$/i.test(group)) &&
    /[a-f]|\b0/i.test(list) &&
    !/\b0b[01]{8}/.test(list)
  if (/\\|["'`]\w*$/.test(before) || (before.trim() === '' && isHex)) return null
  return { fit: /^\s*$|[=:(!\]]|Array|byte/.test(before) ? fit.shaped : fit.weak }
}

export const arrayReader: Reader = { id: 'array', label: 'a source array', recognise, decode }
