import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { code, end, isLineBreak, type Scanner } from '../streams/scanner'
import { isOrdinaryText } from './escaped'
import { hexValue, readHexRun } from './hex-digits'

/** The head of psql's one-column table, then the start of an SQL or JSON string. */
const opening =
  /^(?<table>[\r\n]*[^\r\n]+[\r\n]+-{3,}[\r\n]+ )?[\r\n]*(?:\s*(?<extended>E(?='))?(?<quote>["'])|\s+(?=\\+x))?/i
const closing = /^(?:\s*::\s*bytea)?[\s,;]*(?:\(\d+ rows?\))?/i
const hexMark = /^\\\\?x/i

function decodeHex(text: Scanner, out: ByteWriter): void {
  for (;;) {
    if (hexValue(text.skipSpace()) >= 0) {
      const { position } = text
      readHexRun(text, out)
      if (text.position === position) text.fail('"0x" has no place in a bytea.')
    } else if (text.take(hexMark, 3))
      text.notes.add('The text has several values. Their bytes follow each other.')
    else return
  }
}

/** With `doubled`, each backslash of the bytea is two, as in E'…', JSON and COPY. */
function decodeEscapes(
  text: Scanner,
  out: ByteWriter,
  quote: number,
  doubled: boolean,
  inTable: boolean,
): void {
  const escape = doubled ? /^\\\\(?:\\\\|([0-3][0-7]{2}))|^\\(['"])/ : /^\\(?:\\|([0-3][0-7]{2}))/
  for (let byte = text.peek(); byte !== end; byte = text.peek()) {
    if (isLineBreak(byte)) {
      if (inTable) return
      while (isLineBreak(text.peek())) text.at++
      if (text.peek() !== end) text.notes.add('Line breaks were left out: in a bytea they are written \\012.')
    } else if (byte === code('\\')) {
      const [, octal, escapedQuote] =
        text.take(escape, 5) ??
        text.fail('a backslash must be doubled, or start three octal digits up to 377.')
      out.byte(octal ? parseInt(octal, 8) : escapedQuote ? code(escapedQuote) : byte)
    } else {
      if (byte === quote && text.peek(1) !== quote) return
      text.at += byte === quote ? 2 : 1
      out.byte(byte)
    }
  }
}

const isDoubled = (text: string): boolean =>
  /\\\\[0-3][0-7]{2}/.test(text) && !text.replaceAll('\\\\', '').includes('\\')

function decode(text: Scanner, out: ByteWriter): void {
  const { table, extended, quote } = text.takeOpening(opening)?.groups ?? {}
  const closer = quote ? code(quote) : end
  const isHex = /^\\x/i.test(text.ahead(2)) || /^\\\\x[\da-f]{2}/i.test(text.ahead(5))
  if (isHex) {
    text.take(hexMark, 3)
    decodeHex(text, out)
  } else {
    const doubled = Boolean(extended) || (quote !== "'" && !table && isDoubled(text.head()))
    decodeEscapes(text, out, closer, doubled, Boolean(table))
  }
  const complaint = isHex ? 'is not a hex digit.' : 'follows the end of the value.'
  if (quote && text.peek() !== closer) text.failAtCharacter(complaint)
  if (quote) text.at++
  text.take(closing)
  if (text.skipSpace() !== end) text.failAtCharacter(complaint)
}

function recognise(sample: string): Recognition | null {
  const { table, extended, quote } = opening.exec(sample)?.groups ?? {}
  const body = sample.replace(opening, '')
  const isSql = Boolean(extended) || /'\s*::\s*bytea[\s,;]*$/i.test(body)
  if (hexMark.test(body)) {
    // "\x89\x50" and "\x89PNG" are escapes of single bytes.
    const isOneValue =
      /^\\\\?x([\da-f\s]*$|[\da-f]{3}|[\da-f]{2}['"])/i.test(body) && !/.\\x/i.test(body.slice(2))
    return isSql || isOneValue
      ? { fit: isSql || table ? fit.marked : fit.shaped, label: 'bytea in hex form' }
      : null
  }
  const label = 'bytea in escape form'
  if (isSql) return { fit: fit.marked, label }
  if (!table && isOrdinaryText(body)) return null
  // The sample may end inside an escape.
  const hasOtherEscapes = body.replace(/\\(\\|[0-3][0-7]{2}|[0-7]{0,2}$)/g, '').includes('\\')
  if (!/\\[0-3][0-7]{2}/.test(body) || hasOtherEscapes || /^b['"]/i.test(body)) return null
  return quote === '"' && !isDoubled(body) ? null : { fit: fit.shaped, label }
}

export const byteaReader: Reader = { id: 'bytea', label: 'Postgres bytea', recognise, decode }
