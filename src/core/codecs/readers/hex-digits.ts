import type { ByteWriter } from '../../bytes/sink'
import { code, isLineBreak, type Scanner } from '../streams/scanner'

const digitValues = Int8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16)
  return Number.isNaN(value) ? -1 : value
})

/** From 0 to 15, or -1 for any other byte and for the end. */
export const hexValue = (byte: number): number => (byte < 0 ? -1 : digitValues[byte])

/** The byte that the two digits at `distance` stand for, or a negative number. */
export const pairAhead = (text: Scanner, distance = 0): number =>
  (hexValue(text.peek(distance)) << 4) | hexValue(text.peek(distance + 1))

/** Decodes pairs of digits for as long as they follow each other, and tells how many there were. */
export function readPairs(text: Scanner, out: ByteWriter): number {
  const start = text.position
  while (text.fill(2)) {
    const { bytes } = text
    const limit = Math.min(bytes.length - 1, text.at + 2 * out.room(1))
    const target = out.bytes
    let { at } = text
    let { used } = out
    for (; at < limit; at += 2) {
      const value = (digitValues[bytes[at]] << 4) | digitValues[bytes[at + 1]]
      if (value < 0) break
      target[used++] = value
    }
    text.at = at
    out.used = used
    if (at < limit) break
  }
  return (text.position - start) / 2
}

/** A run this long that ends a line on half a byte was wrapped at an odd width. A shorter one has lost a digit. */
const wrappedRunPairs = 16

/** Reads a run of digits, which must make whole bytes. It stops before a "0x". */
export function readHexRun(text: Scanner, out: ByteWriter): void {
  for (;;) {
    const pairs = readPairs(text, out)
    const high = hexValue(text.peek())
    if (high < 0 || isHexPrefix(text)) return
    const { position } = text
    text.at++
    const next = text.peek()
    if (pairs >= wrappedRunPairs && isLineBreak(next) && hexValue(text.skipSpace()) >= 0) {
      out.byte((high << 4) | hexValue(text.bytes[text.at++]))
    } else if (next >= 0x80 || /\w/.test(String.fromCharCode(next)))
      text.failAtCharacter('is not a hex digit.')
    else text.fail('this hex digit has no partner: the count of digits is odd.', position)
  }
}

export const isHexPrefix = (text: Scanner): boolean =>
  text.peek() === code('0') && (text.peek(1) | 0x20) === code('x')
