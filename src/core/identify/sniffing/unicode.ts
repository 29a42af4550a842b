import { isAscii, isUtf8 } from 'node:buffer'
import { hasSignature } from '../../structure/probe'

export interface TextEncoding {
  /** A name that `core/text/iconv` knows. */
  encoding: string
  /** The length of the byte-order mark, or 0. */
  bomLength: number
  evidence: string
}

const marks: [encoding: string, mark: string][] = [
  ['utf-32le', '\xff\xfe\0\0'],
  ['utf-32be', '\0\0\xfe\xff'],
  ['utf-8', '\xef\xbb\xbf'],
  ['utf-16le', '\xff\xfe'],
  ['utf-16be', '\xfe\xff'],
]

export function byteOrderMark(bytes: Uint8Array): { encoding: string; bomLength: number } | null {
  const found = marks.find(([, mark]) => hasSignature(bytes, mark))
  return found ? { encoding: found[0], bomLength: found[1].length } : null
}

const countOf = (text: string, pattern: RegExp): number => text.length - text.replace(pattern, '').length

/** Text has no NUL, and few controls besides those of layout and terminals. */
export function readsAsText(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  return !text.includes('\0') && countOf(text, /[\x01-\x06\x0e-\x19\x1c-\x1f\x7f]/g) <= text.length / 100
}

/** Drops a UTF-8 character that the end of a sample cuts in two. */
export function wholeUtf8(bytes: Buffer): Buffer {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]
    if (byte < 0x80) break
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.subarray(0, -back) : bytes
  }
  return bytes
}

/** Decodes UTF-16 or UTF-32, with U+FFFD for what is not a character. A cut last character is dropped. */
export function decodeWide(bytes: Buffer, encoding: string): string {
  const width = encoding.startsWith('utf-32') ? 4 : 2
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % width)))
  if (encoding.endsWith('be') && width === 2) units.swap16()
  else if (encoding.endsWith('be')) units.swap32()
  if (width === 2)
    return units
      .toString('utf16le')
      .replace(/[\ud800-\udbff]$/, '')
      .replace(/\p{Cs}/gu, '\ufffd')
  let text = ''
  for (let at = 0; at < units.length; at += 4) {
    const code = units.readUInt32LE(at)
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code)
  }
  return text
}

const notWriting = /[\p{Cn}\p{Co}\p{Cs}\x80-\x9f\ufffd]/gu
const neutral = /[\t\n\r -~\p{P}\p{Z}\p{Extended_Pictographic}\p{sc=Inherited}]/gu
const scripts = [
  /\p{scx=Latin}/gu,
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\uff00-\uffef]/gu,
  ...[
    'Hangul',
    'Cyrillic',
    'Greek',
    'Arabic',
    'Hebrew',
    'Thai',
    'Devanagari',
    'Bengali',
    'Tamil',
    'Armenian',
    'Georgian',
  ].map((script) => new RegExp(`\\p{scx=${script}}`, 'gu')),
]

/** With no mark to go by, wide text must be ASCII, or one script with the spaces and stops that writing has. */
function looksWritten(text: string): boolean {
  if (text.length < 3 || !readsAsText(text) || text.search(notWriting) >= 0) return false
  if (new Set(text).size < Math.min(text.length / 2, 4)) return false
  if (countOf(text, /[\t\n\r -~]/g) >= text.length * 0.7) return true
  const letters = text.replace(neutral, '')
  return (
    text.length >= 8 &&
    countOf(text, /[\n \u3001\u3002\uff0c]/g) >= text.length / 60 &&
    scripts.some((script) => countOf(letters, script) >= letters.length * 0.9)
  )
}

/** Text in a code page forms valid sequences only now and then. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString()
  const stray = countOf(text, /\ufffd/g)
  const needed = stray === 1 ? 1 : 3 * stray
  return stray > 0 && countOf(text, /[^\0-\x7f\ufffd]/g) >= needed && readsAsText(text)
}

const wideSampleSize = 8192

/**
 * Recognises ASCII, and UTF-8, UTF-16 and UTF-32 with or without a mark. `sample` is the start of the data and may
 * end within a character. This loads no tables: `detectTextEncoding` also knows the legacy code pages.
 */
export function detectUnicode(sample: Buffer): TextEncoding | null {
  const mark = byteOrderMark(sample)
  if (mark) {
    const body = sample.subarray(mark.bomLength, wideSampleSize)
    const text = mark.encoding === 'utf-8' ? wholeUtf8(body).toString() : decodeWide(body, mark.encoding)
    if (readsAsText(text) && countOf(text, /[\p{Cn}\p{Co}\ufffd]/gu) <= text.length / 20)
      return { ...mark, evidence: `Starts with the byte-order mark of ${mark.encoding.toUpperCase()}` }
  }
  const whole = wholeUtf8(sample)
  if (whole.length > 0 && isUtf8(whole) && readsAsText(whole.toString('latin1'))) {
    if (isAscii(sample)) return { encoding: 'ascii', bomLength: 0, evidence: 'Only ASCII characters' }
    if (!isAscii(whole)) return { encoding: 'utf-8', bomLength: 0, evidence: 'Valid UTF-8 beyond ASCII' }
  }
  if (isMostlyUtf8(whole))
    return { encoding: 'utf-8', bomLength: 0, evidence: 'UTF-8, but for a few stray bytes' }
  const encoding = ['utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'].find((candidate) =>
    looksWritten(decodeWide(sample.subarray(0, wideSampleSize), candidate)),
  )
  if (!encoding) return null
  return { encoding, bomLength: 0, evidence: `Reads as ${encoding.toUpperCase()}, with no byte-order mark` }
}
