import { hexDigits } from '../display'
import { UserError } from '../errors'
import { viewOf } from './numbers'
import type { Reading, ValueType } from './value-type'

const isSurrogate = (code: number): boolean => code >= 0xd800 && code <= 0xdfff

/** A character with no shape of its own is given by its code point alone. */
function characterReading(character: string, length: number): Reading {
  const code = `U+${hexDigits(character.codePointAt(0) ?? 0, 4)}`
  return /[\p{C}\p{Z}\p{M}\p{DI}]/u.test(character)
    ? { text: code, length }
    : { text: character, length, note: code }
}

function parseCharacter(text: string): string {
  const entry = [...text].length === 1 ? text : text.trim()
  const digits = /^U\+([\da-f]+)$/i.exec(entry)?.[1]
  if (!digits && [...entry].length !== 1)
    throw new UserError('Enter one character, or a code point such as U+00E9.')
  const code = digits ? parseInt(digits, 16) : (entry.codePointAt(0) ?? 0)
  if (code > 0x10ffff || isSurrogate(code))
    throw new UserError('Out of range: enter U+0000 to U+D7FF, or U+E000 to U+10FFFF.')
  return String.fromCodePoint(code)
}

const invalid = (length: number): Reading => ({ text: '', length, note: 'invalid' })
const utf8Decoder = new TextDecoder('utf-8', { ignoreBOM: true })

export const utf8Character: ValueType = {
  read(bytes) {
    const lead = bytes[0]
    const length = lead >= 0xc2 && lead <= 0xf4 ? Math.clz32(~lead << 24) : 1
    if (bytes.length < length) return null
    const character = utf8Decoder.decode(bytes.subarray(0, length))
    const isReplacement = lead === 0xef && bytes[1] === 0xbf && bytes[2] === 0xbd
    return character.startsWith('\ufffd') && !isReplacement ? invalid(1) : characterReading(character, length)
  },
  encode: (text) => new TextEncoder().encode(parseCharacter(text)),
}

export const utf16Character: ValueType = {
  read(bytes, littleEndian) {
    if (bytes.length < 2) return null
    const first = viewOf(bytes).getUint16(0, littleEndian)
    if (!isSurrogate(first)) return characterReading(String.fromCharCode(first), 2)
    if (first >= 0xdc00) return invalid(2)
    if (bytes.length < 4) return null
    const pair = String.fromCharCode(first, viewOf(bytes).getUint16(2, littleEndian))
    return pair.codePointAt(0) === first ? invalid(2) : characterReading(pair, 4)
  },
  encode(text, littleEndian) {
    const character = parseCharacter(text)
    const bytes = new Uint8Array(2 * character.length)
    for (let unit = 0; unit < character.length; unit++)
      viewOf(bytes).setUint16(2 * unit, character.charCodeAt(unit), littleEndian)
    return bytes
  },
}
