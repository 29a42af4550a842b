import { rangeEnd, type ByteRange } from '@shared/range'
import { readBytes, type ByteSource } from '../bytes/byte-source'
import { iconv, requireEncoding } from './iconv'

/** How far back a legacy multi-byte encoding is searched for a byte that surely ends a character. */
const lookBehind = 64 * 1024
const longestCharacter = 4

/** The length of the character that would start at `at`, judged by its first bytes. */
type Measure = (bytes: Buffer, at: number) => number

interface Scheme {
  measure: Measure
  /** Characters start at multiples of this. */
  unit: number
  /** Whether a byte in the middle of a character could be taken for the start of one. */
  ambiguous?: boolean
}

const surrogatePair = (highByte: number): number => (highByte >= 0xd8 && highByte <= 0xdb ? 4 : 2)
const legacy = (measure: Measure): Scheme => ({ measure, unit: 1, ambiguous: true })

const schemes: [RegExp, Scheme][] = [
  [
    /^utf8$/,
    {
      unit: 1,
      measure: (bytes, at) => (bytes[at] < 0xc2 ? 1 : bytes[at] < 0xe0 ? 2 : bytes[at] < 0xf0 ? 3 : 4),
    },
  ],
  [/^utf16be$/, { unit: 2, measure: (bytes, at) => surrogatePair(bytes[at]) }],
  [/^(utf16(le)?|ucs2)$/, { unit: 2, measure: (bytes, at) => surrogatePair(bytes[at + 1]) }],
  [/^utf32/, { unit: 4, measure: () => 4 }],
  [
    /^(shiftjis|sjis|cp932)$/,
    legacy((bytes, at) => (bytes[at] < 0x81 || (bytes[at] >= 0xa0 && bytes[at] < 0xe0) ? 1 : 2)),
  ],
  [/^eucjp$/, legacy((bytes, at) => (bytes[at] === 0x8f ? 3 : bytes[at] < 0x8e ? 1 : 2))],
  [
    /^gb18030$/,
    legacy((bytes, at) => (bytes[at] < 0x81 ? 1 : bytes[at + 1] >= 0x30 && bytes[at + 1] <= 0x39 ? 4 : 2)),
  ],
  [/^(gbk|gb2312|big5.*|euckr|cp936|cp949|cp950)$/, legacy((bytes, at) => (bytes[at] < 0x81 ? 1 : 2))],
]
const singleByte: Scheme = { unit: 1, measure: () => 1 }

function schemeOf(encoding: string): Scheme {
  const name = encoding.toLowerCase().replace(/[^a-z\d]/g, '')
  return schemes.find(([pattern]) => pattern.test(name))?.[1] ?? singleByte
}

/**
 * One cell for each byte of a range: the character that starts there, '' where one goes on, or null where the byte
 * is part of no character. The answer for a byte does not depend on where the range starts.
 */
export async function textCells(
  source: ByteSource,
  range: ByteRange,
  encoding: string,
): Promise<(string | null)[]> {
  requireEncoding(encoding)
  const { measure, unit, ambiguous } = schemeOf(encoding)
  const start = Math.max(
    0,
    range.offset - (range.offset % unit) - (ambiguous ? lookBehind : longestCharacter),
  )
  const bytes = await readBytes(source, start, rangeEnd(range) + longestCharacter - start)
  const first = range.offset - start
  const cells = new Array<string | null>(Math.max(0, Math.min(range.length, bytes.length - first))).fill(null)

  const decoded = new Map<string, string | null>()
  const characterAt = (at: number, length: number): string | null => {
    const key = bytes.toString('latin1', at, at + length)
    if (!decoded.has(key)) decoded.set(key, decodeCharacter(bytes.subarray(at, at + length), encoding))
    return decoded.get(key) ?? null
  }

  // No trail byte of a legacy encoding is below 0x30, so a character starts right after such a byte.
  let at = ambiguous ? bytes.subarray(0, first).findLastIndex((byte) => byte < 0x30) + 1 : 0
  while (at < first + cells.length) {
    const length = measure(bytes, at)
    const character = at + length <= bytes.length ? characterAt(at, length) : null
    if (character !== null) {
      cells.fill('', Math.max(0, at - first), Math.max(0, at + length - first))
      if (at >= first) cells[at - first] = character
    }
    at += character === null ? unit : length
  }
  return cells
}

function decodeCharacter(bytes: Buffer, encoding: string): string | null {
  const text = iconv.decode(bytes, encoding, { stripBOM: false })
  if (text === '\ufffd') return bytes.length > 1 && iconv.encode(text, encoding).equals(bytes) ? text : null
  return text === '' || /[\ufffd\p{Cs}]/u.test(text) ? null : text
}
