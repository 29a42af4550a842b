import { plural } from '@shared/display'
import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { anyQuote, code, end, isLineBreak, type Scanner } from '../streams/scanner'
import { Base64Digits } from './base64-digits'

const pemBegin = /-----BEGIN [^\r\n]*?-----/
/** Everything up to the body of the first base64 part of a mail. */
const mimeOpening =
  /^(?:[^]*?[\r\n])??Content-Transfer-Encoding:[ \t]*base64[ \t]*(?:[\r\n]+(?:[\w-]+:|[ \t]+[\w*-]+=[^=\s]).*)*/i
const bytesPrefix = new RegExp(String.raw`^\s*b(?=${anyQuote})`)
/** Two string literals are joined by nothing or by "+", which is no digit there. */
const quotes = new RegExp(String.raw`^${anyQuote}(?:\s*\+\s*${anyQuote})?`)
const escapedLineBreak = /^\\(?:[nr]|(?=[\r\n]))/

/** Moves past one piece of what mail, JSON or source code puts among the digits. */
function skipFiller(text: Scanner, digits: Base64Digits): boolean {
  const { position } = text
  // One at a time, since a space among them may stand for a "+".
  if (isLineBreak(text.peek()) || text.peek() === code(' ')) {
    digits.accept(text.peek(), position)
    text.at++
    return true
  }
  const byte = text.skipSpace()
  if (text.position > position) return true
  if (byte !== code('\\')) return text.take(quotes) !== null
  if (text.take(escapedLineBreak, 2)) return true
  // JSON writers escape "/", and some "+" and "=" too.
  const escape = /^\\(?:(\/)|u00(2b|2f|3d))/i.exec(text.ahead(6))
  if (!escape || !digits.accept(escape[1] ? code('/') : parseInt(escape[2], 16), position)) return false
  text.at += escape[0].length
  return true
}

/** Reads lines of base64 up to one that `closing` matches, and tells whether one did. */
function readLinesUntil(closing: RegExp, text: Scanner, digits: Base64Digits): boolean {
  digits.begin(code('-'))
  for (;;) {
    const first = text.peek()
    const closed = (first === code('-') || first === code('=')) && closing.test(text.ahead(16))
    if (closed || first === end) {
      digits.endChunk()
      return closed
    }
    if (first === code('>')) text.at++
    else if (!skipFiller(text, digits)) {
      const { position } = text
      digits.read(true)
      if (text.position === position) digits.failAtStray()
    }
  }
}

function skipToPemBlock(text: Scanner): boolean {
  for (; text.peek() !== end; text.at++)
    if (text.peek() === code('-') && text.take(new RegExp(`^${pemBegin.source}`), 128)) return true
  return false
}

function decodePem(text: Scanner, out: ByteWriter): void {
  const digits = new Base64Digits(text, out, 'standard')
  let count = 0
  for (; skipToPemBlock(text); count++) {
    const { position } = text
    while (text.take(/^\s*[\w-]+:/, 128)) text.skipLine()
    // OpenPGP puts a checksum, "=" and four digits, before the last line.
    if (!readLinesUntil(/^(-----END |=[\w+/]{4}\s)/, text, digits))
      text.fail('this block has no END line: the text is cut short.', position)
  }
  if (count > 1) text.notes.add(`The text has ${plural(count, 'PEM block')}. Their bytes follow each other.`)
}

function decodeMimePart(text: Scanner, out: ByteWriter): void {
  readLinesUntil(/^--/, text, new Base64Digits(text, out, 'standard'))
  text.skipLine()
  if (/^\s*Content-/i.test(text.ahead(64)))
    text.notes.add('The mail has more parts. Only the first in base64 was read.')
}

function decodeBare(text: Scanner, out: ByteWriter): void {
  const digits = new Base64Digits(text, out)
  const isQuotedMail = /^\s*>/.test(text.head())
  let quoted = false
  digits.begin()
  for (digits.read(); text.peek() !== end; digits.read()) {
    const byte = text.peek()
    if (isQuotedMail && byte === code('>')) text.at++
    else if (quoted && (byte === code(',') || byte === code(';'))) {
      digits.endChunk()
      text.at++
    } else if (skipFiller(text, digits)) quoted ||= byte > code(' ') && !isLineBreak(byte)
    else digits.failAtStray()
  }
  digits.endChunk()
}

function decode(text: Scanner, out: ByteWriter): void {
  if (text.takeOpening(mimeOpening)) return decodeMimePart(text, out)
  if (pemBegin.test(text.head())) return decodePem(text, out)
  text.takeOpening(bytesPrefix)
  decodeBare(text, out)
}

const filler = new RegExp(
  String.raw`^b(?=${anyQuote})|^[> ]+|${anyQuote}(\s*\+\s*${anyQuote}|[,;])?|\\[nr]|\\(?=/)`,
  'gm',
)

function recognise(sample: string): Recognition | null {
  if (mimeOpening.test(sample)) return { fit: fit.announced, label: 'base64 in a mail' }
  if (pemBegin.test(sample)) return { fit: fit.announced, label: 'base64 in PEM armour' }
  const words = sample
    .replace(/\\u00(2b|2f|3d)/gi, '+')
    .replace(filler, ' ')
    .trim()
    .split(/\s+/)
  const digits = words.join('')
  // Prose has short words of any length, and backslashes belong to an escaped string.
  const isProse =
    words.length > 1 &&
    digits.length / words.length < 12 &&
    words.slice(0, -1).some(({ length }) => length % 4 !== 0)
  if (digits === '' || isProse || /\\[\dx]|^(0x[\da-f]*)+$/i.test(digits)) return null
  const strays = digits.replace(/[\w+/=-]/g, '').length
  if (strays > digits.length / 8) return null
  return {
    fit: strays === 0 ? fit.broad : fit.weak,
    label: /^[\w=-]*[_-][\w=-]*$/.test(digits) ? 'base64url' : undefined,
  }
}

export const base64Reader: Reader = { id: 'base64', label: 'base64', recognise, decode }
