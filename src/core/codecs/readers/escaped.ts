import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { code, end, isLineBreak, type Scanner } from '../streams/scanner'
import { pairAhead } from './hex-digits'

/** A declaration or a call may come before the first quote, as in `char *data = "` or `bytearray(b'`. */
const opening = /^\s*(?:[\w\s*&:[\];<>]{1,200}=\s*)?(?:[\w.[\]]{1,40}\(\s*|\(\s*)?(?=b?["'`])/i
const named: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }
const escape =
  /^\\(?:x(?<hex>[\da-fA-F])|(?<octal>[0-3][0-7]{2}|[0-7]{1,2}(?![0-7]))|(?<units>u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|u(?![dD][89a-fA-F])[\da-fA-F]{4})|(?:u\{(?=[\da-fA-F]{1,6}\})|U(?=[\da-fA-F]{8}))(?<point>[\da-fA-F]{1,8})(?:(?<=\{\w+)\})?|(?<lineBreak>\r\n?|\n)|(?<letter>[abtnvfre\\'"`?/$]))/

function readEscape(text: Scanner, out: ByteWriter): void {
  const byte = text.peek(1) === code('x') ? pairAhead(text, 2) : -1
  if (byte >= 0) {
    text.at += 4
    return out.byte(byte)
  }
  const { position } = text
  const { hex, octal, units, point, letter } =
    text.take(escape, 12)?.groups ?? text.fail('this backslash starts no known escape.')
  if (hex) out.byte(parseInt(hex, 16))
  else if (octal) out.byte(parseInt(octal, 8))
  else if (letter) out.byte(named[letter] ?? code(letter))
  else if (units || point) {
    if (point && parseInt(point, 16) > 0x10ffff)
      text.fail('this escape is past the end of Unicode.', position)
    out.text(units ? (JSON.parse(`"\\${units}"`) as string) : String.fromCodePoint(parseInt(point, 16)))
    text.notes.add('Unicode escapes were written as UTF-8.')
  }
}

/** Reads up to `closer`. A line break that is no escape is taken for wrapping. */
function readBody(text: Scanner, out: ByteWriter, closer: number): void {
  for (let byte = text.peek(); byte !== closer && byte !== end; byte = text.peek()) {
    if (byte === code('\\')) readEscape(text, out)
    else if (isLineBreak(byte)) {
      const inside = text.position > 0
      while (isLineBreak(text.peek())) text.at++
      if (inside && text.peek() !== end)
        text.notes.add('Line breaks were left out: in a string they are written \\n.')
    } else {
      out.byte(byte)
      text.at++
    }
  }
}

function decode(text: Scanner, out: ByteWriter): void {
  if (!text.takeOpening(opening)) return readBody(text, out, end)
  while (text.skipSpace() !== end) {
    if (text.skipComment() || text.take(/^(?:[+\\);]|,(?!\s*b?['"`]))/)) continue
    const { position } = text
    const [, quote] = text.take(/^b?(["'`])/i, 2) ?? text.failAtCharacter('stands outside the quotes.')
    readBody(text, out, code(quote))
    if (text.peek() === end) text.fail('this quote is never closed.', position)
    text.at++
  }
}

/** Several lines with a backslash here and there are a script or prose. A wrapped string is dense with them. */
export const isOrdinaryText = (sample: string): boolean =>
  /[\r\n]/.test(sample) && sample.split('\\').length < sample.length / 16

function recognise(sample: string): Recognition | null {
  const skipped = opening.exec(sample)?.[0]
  if (skipped === undefined && isOrdinaryText(sample)) return null
  const isPythonBytes = skipped !== undefined && /^b/i.test(sample.slice(skipped.length))
  if (/\\(x[\da-f]{2}|[0-7])/i.test(sample)) {
    // "\x89\x50" reads the same as hex, which also allows spaces and commas between the bytes.
    const isHex = /^(\\x[\da-f]{1,2}[\s,]*)+(\\x?)?$/i.test(sample)
    return { fit: isHex ? fit.weak : isPythonBytes ? fit.marked : fit.escaped }
  }
  // Base64 in JSON has escapes too, but only after a long line of digits.
  if (/\\[^/]/.test(sample)) return { fit: /[\w+/]{16}\\/.test(sample) ? fit.weak : fit.nearly }
  return skipped === undefined ? null : { fit: fit.weak }
}

export const escapedReader: Reader = { id: 'escaped', label: 'an escaped string', recognise, decode }
