import type { ByteWriter } from '../../bytes/sink'
import { quietly } from '../../jobs/job'
import { fit, type Reader } from '../codec'
import { code, end, isLineBreak, Scanner } from '../streams/scanner'
import { pairAhead } from './hex-digits'

// Two forms that spell a byte as a mark and two hex digits, and let other characters stand for themselves.

const [percent, plus, equals, space, tab] = Buffer.from('%+= \t')

function takeEscape(text: Scanner, complaint: string): number {
  const byte = pairAhead(text, 1)
  if (byte < 0) text.failAtCharacter(complaint)
  text.at += 3
  return byte
}

/** A web form writes a space as "+", and so must escape "+". Other encoders write %20, and may leave "+" alone. */
function meaningOfPlus(source: Scanner): { byte: number; isSure: boolean } {
  const seen = new Set<string>()
  for (; source.peek() !== end; source.at++) {
    const byte = source.peek()
    const escaped = byte === percent ? pairAhead(source, 1) : -1
    if (escaped === space || byte === space) seen.add('space')
    else if (escaped === plus) seen.add('plus')
    else if (byte === code('/')) seen.add('slash')
  }
  const isSure = seen.has('space') !== seen.has('plus')
  return { byte: seen.has('space') || (!isSure && seen.has('slash')) ? plus : space, isSure }
}

function decodePercent(text: Scanner, out: ByteWriter): void {
  let meaning: ReturnType<typeof meaningOfPlus> | undefined
  for (let byte = text.skipSpace(); byte !== end; byte = text.peek()) {
    if (byte === percent) out.byte(takeEscape(text, 'is not followed by two hex digits.'))
    else if (byte <= space) {
      const { position } = text
      const isWrapping = /^[ \t]*([\r\n\cZ]|$)/.test(text.ahead(64))
      if (!isWrapping) text.fail('percent-encoding has no spaces or controls.', position)
      text.skipSpace()
    } else {
      if (byte > code('~')) text.failAtCharacter('has no place in percent-encoding.')
      if (byte === plus) meaning ??= meaningOfPlus(new Scanner(text.source, quietly(text.control)))
      if (meaning?.isSure === false)
        text.notes.add(
          `Each "+" was read as ${meaning.byte === plus ? 'itself' : 'a space'}, but may mean ${meaning.byte === plus ? 'a space' : 'itself'}.`,
        )
      out.byte(byte === plus && meaning ? meaning.byte : byte)
      text.at++
    }
  }
}

export const percentReader: Reader = {
  id: 'percent',
  label: 'percent-encoding',
  recognise(sample) {
    const body = sample.replace(/\s*[\r\n]\s*/g, '').replace(/%[\da-f]?$/i, '')
    if (!/%[\da-f]{2}/i.test(body) || /%(?![\da-f]{2})|[^!-~]|["<>\\]/i.test(body)) return null
    // Nothing but escapes reads the same as hex, unless the text goes on past its sample.
    return { fit: body.length < 4096 && /^(%..)+$/.test(body) ? fit.weak : fit.escaped }
  },
  decode: decodePercent,
}

const mailOpening =
  /^(?:[^]*?[\r\n])??Content-Transfer-Encoding:[ \t]*quoted-printable[ \t]*\r?\n(?:[^\r\n]+\r?\n)*\r?\n/i

function decodeQuotedPrintable(text: Scanner, out: ByteWriter): void {
  const [, boundary] = /^(--\S+)\r?\n(?![^]*^\1\r?\n)/m.exec(text.takeOpening(mailOpening)?.[0] ?? '') ?? []
  let escapesBreaks = false
  for (let byte = text.peek(); byte !== end; byte = text.peek()) {
    if (byte === equals) {
      if (pairAhead(text, 1) < 0 && text.take(/^=[ \t]*(\r\n|\r|\n|$)/)) {
        if (boundary && text.ahead(80).trimStart().startsWith(boundary)) break
        continue
      }
      const escaped = takeEscape(text, 'is followed by neither two hex digits nor the end of the line.')
      escapesBreaks ||= escaped === code('\n')
      out.byte(escaped)
    } else if (isLineBreak(byte)) {
      const rest = text.ahead(80).trimStart()
      // An encoder that escapes line ends does not mean the one that closes its text.
      if ((escapesBreaks && rest === '') || (boundary && rest.startsWith(boundary))) break
      text.notes.add('Line ends that are not escaped were kept as they are, but mail may have changed them.')
      out.byte(text.bytes[text.at++])
    } else if ((byte !== space && byte !== tab) || !text.take(/^[ \t]+(?=\r?\n)/, 80)) {
      out.byte(text.bytes[text.at++])
    }
  }
  if (boundary && /^\s*--\S+\s+Content-/i.test(text.ahead(256)))
    text.notes.add('The mail has more parts. Only the first in quoted-printable was read.')
}

export const quotedPrintableReader: Reader = {
  id: 'quoted-printable',
  label: 'quoted-printable',
  recognise(sample) {
    // A mail's text is often in this form, while the attachment that is wanted is in base64.
    if (mailOpening.test(sample)) return { fit: fit.marked, label: 'quoted-printable in a mail' }
    const body = sample.replace(/=[\dA-F]?$/, '')
    const escapes = body.match(/=[\dA-F]{2}/g)?.length ?? 0
    if (escapes < 2 || /=(?![\dA-F]{2}|[ \t]*[\r\n])/.test(body)) return null
    // "a=10 b=20" is not, and any other text has its "=" between words.
    const isTelling = /=[\dA-F]{2}=[\dA-F]{2}|=[ \t]*[\r\n]/.test(body)
    return isTelling ? { fit: fit.marked } : null
  },
  decode: decodeQuotedPrintable,
}
