import type { ByteWriter } from '../../bytes/sink'
import { fit, type Reader } from '../codec'
import { code, end, isLineBreak, type Scanner } from '../streams/scanner'
import { Base64Digits } from './base64-digits'

const opening = /^(?:[^]*?[\r\n])??[ \t]*begin(-base64)? [0-7]{3,4} [^\r\n]*(?=[\r\n])/
const cutShort = 'there is no "end" line: the text is cut short.'

function skipLineBreaks(text: Scanner): number {
  while (isLineBreak(text.peek())) text.at++
  return text.peek()
}

/** What `uuencode -m` writes. */
function decodeBase64Lines(text: Scanner, out: ByteWriter): void {
  const digits = new Base64Digits(text, out, 'standard')
  while (text.skipSpace() !== end) {
    if (text.peek() === code('=') && text.take(/^====/)) return digits.endChunk()
    const { position } = text
    digits.read(true)
    if (text.position === position) digits.failAtStray()
  }
  text.fail('there is no "====" line: the text is cut short.')
}

function decodeLines(text: Scanner, out: ByteWriter): void {
  while (skipLineBreaks(text) !== end) {
    const { position } = text
    const line = text.line().trimEnd()
    if (line === 'end') return
    const stray = line.search(/[^ -`]/)
    if (stray >= 0) text.fail('uuencoding has only the characters from the space to "`".', position + stray)
    // Mail strips the spaces at the end of a line, which stand for zeros. A text with "`" for zero has none.
    const valueAt = (index: number): number =>
      index < line.length ? (line.charCodeAt(index) - 0x20) & 0x3f : 0
    const count = valueAt(0)
    const isShort = line.length < 1 + Math.ceil((4 * count) / 3) && line.includes('`')
    if (isShort || line.length > 2 + 4 * Math.ceil(count / 3))
      text.fail(`this line does not hold the ${count} bytes that its first character gives.`, position)
    for (let index = 0; index < count; index++) {
      const at = 1 + index + Math.floor(index / 3)
      out.byte((((valueAt(at) << 6) | valueAt(at + 1)) >> (4 - 2 * (index % 3))) & 0xff)
    }
  }
  text.fail(cutShort)
}

function decode(text: Scanner, out: ByteWriter): void {
  const [, inBase64] =
    text.takeOpening(opening) ?? text.fail('uuencoding starts with "begin", a mode and a name.')
  if (inBase64) decodeBase64Lines(text, out)
  else decodeLines(text, out)
  if (opening.test(text.ahead(4096))) text.fail('another file follows. Import one at a time.')
}

export const uuencodeReader: Reader = {
  id: 'uuencode',
  label: 'uuencoding',
  recognise: (sample) => (opening.test(sample) ? { fit: fit.announced } : null),
  decode,
}
