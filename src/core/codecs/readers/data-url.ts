import { fit, type Reader } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { anyQuote, code, end, isLineBreak, isSpace, type Scanner } from '../streams/scanner'
import { Base64Digits } from './base64-digits'
import { pairAhead } from './hex-digits'

/** The URL may stand in quotes or brackets, as in HTML, CSS, JSON and Markdown, and be percent-encoded as a whole. */
const opening = new RegExp(
  String.raw`^(?:[^]{0,1024}?(?<mark>${anyQuote}|[(<]))??\s*data(?::|%3A)(?<type>(?:[\w.+\\/;=% -]|(?<==)"[\w .-]*"){0,256}?)(?:,|%2C)`,
  'i',
)
const closers: Record<string, string> = { '(': ')', '<': '>' }

/** The byte that ends the URL. Curly quotes all start with the same one. */
const closerOf = (mark: string | undefined): number => (mark ? code(closers[mark] ?? mark) : end)

function decodeBase64(text: Scanner, out: ByteWriter, closer: number): void {
  const digits = new Base64Digits(text, out)
  digits.begin(closer)
  for (digits.read(); text.peek() !== end && text.peek() !== closer; digits.read()) {
    const { position } = text
    const byte = text.peek()
    const escaped = byte === code('%') ? pairAhead(text, 1) : -1
    if (escaped >= 0 && (digits.accept(escaped, position) || isSpace(escaped))) text.at += 3
    else if (!text.take(/^\\(?:[nr]|(?=[/\r\n]))/, 2) && text.skipSpace() === byte) digits.failAtStray()
  }
  digits.endChunk()
}

/** As in a browser, line breaks and tabs vanish, and a "%" that starts no escape stands for itself. */
function decodePercent(text: Scanner, out: ByteWriter, closer: number): void {
  let spaces = 0
  let depth = 0
  for (let byte = text.peek(); byte !== end && (byte !== closer || depth > 0); byte = text.peek()) {
    text.at++
    if (byte === code(' ')) spaces++
    if (byte === code(' ') || byte === code('\t') || isLineBreak(byte)) continue
    // Spaces count only once something follows them.
    for (; spaces > 0; spaces--) out.byte(code(' '))
    if (closer === code(')')) depth += Number(byte === code('(')) - Number(byte === closer)
    const escaped = byte === code('%') ? pairAhead(text) : -1
    if (escaped >= 0) text.at += 2
    else if (byte === code('%')) text.notes.add('A "%" without two hex digits was kept as it is.')
    out.byte(escaped >= 0 ? escaped : byte)
  }
}

function decode(text: Scanner, out: ByteWriter): void {
  const groups = text.takeOpening(opening)?.groups
  if (!groups) {
    text.skipSpace()
    text.fail('a data URL starts with "data:", a type and a comma.')
  }
  const type = groups.type.replace(/%3B/gi, ';').replace(/%3D/gi, '=')
  const closer = closerOf(groups.mark)
  text.charset = /;\s*charset="?([\w.-]+)/i.exec(type)?.[1] ?? null
  if (/;\s*base64\s*$/i.test(type)) decodeBase64(text, out, closer)
  else decodePercent(text, out, closer)
  if (closer !== end && text.peek() === end) text.fail('the quote or bracket around the URL is never closed.')
  if (/\bdata:/i.test(text.ahead(4096)))
    text.notes.add('The text has more data URLs. Only the first was read.')
}

export const dataUrlReader: Reader = {
  id: 'data-url',
  label: 'a data URL',
  recognise(sample) {
    const groups = opening.exec(sample)?.groups
    // "{ data: 1, …" is source code.
    return groups && /^$|^;|\/|%2F/i.test(groups.type) ? { fit: fit.marked } : null
  },
  decode,
}
