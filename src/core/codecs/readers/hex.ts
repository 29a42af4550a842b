import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { anyQuote, code, end, refuseExcerpt, type Scanner } from '../streams/scanner'
import { hexValue, isHexPrefix, readHexRun } from './hex-digits'

/** Node's way to print a Buffer or an ArrayBuffer, or SQL's X'…'. */
const opening = new RegExp(
  String.raw`^\s*(?:<Buffer\b|ArrayBuffer \{\s*\[Uint8Contents\]:|x(?=${anyQuote}))`,
  'i',
)
/** As Python prints the result of hexlify. */
const bytesPrefix = /^\s*b(?=['"])/
const separators = ',:;|-[]{}()<>"\'`'
const isSeparator = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(separators.includes(String.fromCharCode(byte))),
)
const otherFiller = new RegExp(String.raw`^(?:${anyQuote}|byteLength: \d+|\\(?=[\r\n]))`)

const startsByteLength = (text: Scanner): boolean =>
  text.peek(1) === code('y') && text.ahead(10) === 'byteLength'

/** Moves past a prefix that marks hex digits, if one is next. */
function skipPrefix(text: Scanner): boolean {
  const byte = text.peek()
  if (isHexPrefix(text) || (byte === code('\\') && (text.peek(1) | 0x20) === code('x'))) text.at += 2
  else if (byte === code('%') || byte === code('$')) text.at++
  else return byte === code('\\') && text.take(/^\\\\x/i, 3) !== null
  return true
}

function decode(text: Scanner, out: ByteWriter): void {
  if (!text.takeOpening(opening)) text.takeOpening(bytesPrefix)
  let firstNumber: { position: number; hasPrefix: boolean } | undefined
  let numberEnd = -1
  let hasDashes = false
  for (let byte = text.skipSpace(); byte !== end; byte = text.skipSpace()) {
    const { position } = text
    hasDashes ||= byte === code('-') && position === numberEnd
    if (byte === code('-') && !hasDashes && hexValue(text.peek(1)) >= 0)
      text.fail('this is a minus sign, and hex has none. Read the text as an array.')
    if (isSeparator[byte]) text.at++
    else if (skipPrefix(text)) {
      // Such as the "db" of an assembler, or an offset.
      if (!(firstNumber ??= { position, hasPrefix: true }).hasPrefix)
        text.fail(
          'this has no prefix, unlike the bytes after it, so it may not be one of them.',
          firstNumber.position,
        )
      const digit = hexValue(text.peek())
      if (digit < 0) text.failAtCharacter('is not a hex digit.')
      // A prefix marks where the number starts, so 0x5 can only be one byte.
      if (hexValue(text.peek(1)) >= 0 || /\w/.test(String.fromCharCode(text.peek(1)))) readHexRun(text, out)
      else {
        out.byte(digit)
        text.at++
      }
      numberEnd = text.position
    } else if (hexValue(byte) >= 0 && !startsByteLength(text)) {
      firstNumber ??= { position, hasPrefix: false }
      readHexRun(text, out)
      numberEnd = text.position
    } else if (!text.skipComment() && !text.take(otherFiller)) {
      refuseExcerpt(text)
      text.failAtCharacter('is not a hex digit.')
    }
  }
}

const comments = /(^|\s)(#|\/\/)([ \t].*|$)|\/\*[^]*?(\*\/|$)/gm
const filler = new RegExp(String.raw`0x|\\+x|\\$|[\s,:;|\-[\]{}()<>%$]|${anyQuote}`, 'gim')

function recognise(sample: string): Recognition | null {
  if (opening.test(sample))
    return { fit: fit.marked, label: /^x/i.test(sample) ? 'hex' : 'hex, as Node prints it' }
  const body = sample.replace(bytesPrefix, '').replace(comments, ' ')
  // In "\x00ab\x01" the letters are text, not digits.
  if (/\\x[\da-f]{2}[^\\\s"',]/i.test(body) && /\\x[^]*\\x/i.test(body)) return null
  const digits = body.replace(filler, '')
  if (digits === '') return null
  const strays = digits.replace(/[\da-f]/gi, '').length
  if (strays === 0) return { fit: fit.narrow }
  // Zeros are "A" in base64, so a run of that letter says nothing for hex.
  const telling = digits.replaceAll('A', '').length
  const inPairs = /^(\w\w[ ,:-]+)+\w\w?$/.test(
    body
      .replace(/0x|\\x/gi, ' ')
      .replace(/\s+/g, ' ')
      .trim(),
  )
  const allowed = inPairs || /^(0x|\\x)/i.test(body) ? digits.length / 3 : telling / 8
  return strays <= allowed && !body.endsWith('=') ? { fit: fit.nearly } : null
}

export const hexReader: Reader = { id: 'hex', label: 'hex', recognise, decode }
