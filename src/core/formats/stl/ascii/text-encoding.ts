import { isAscii, isUtf8 } from 'node:buffer'

export interface TextEncoding {
  name: 'utf-8' | 'utf-16le' | 'utf-16be'
  /** Bytes in a code unit. */
  unit: 1 | 2
  /** The length of the byte-order mark. */
  start: number
}

export function textEncodingOf(head: Buffer): TextEncoding {
  const mark = head.toString('hex', 0, 3)
  if (mark === 'efbbbf') return { name: 'utf-8', unit: 1, start: 3 }
  if (mark.startsWith('fffe')) return { name: 'utf-16le', unit: 2, start: 2 }
  if (mark.startsWith('feff')) return { name: 'utf-16be', unit: 2, start: 2 }
  const zeros = Array.from(head.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('')
  if (zeros === 'x0x0') return { name: 'utf-16le', unit: 2, start: 0 }
  if (zeros === '0x0x') return { name: 'utf-16be', unit: 2, start: 0 }
  return { name: 'utf-8', unit: 1, start: 0 }
}

/** Text that has been through a web page or a word processor has these, and joined files have a mark within. */
const oddSpaces = ['\u00a0', '\u202f', '\u3000', '\ufeff']
const lookAlikes = new Map([
  ...oddSpaces.map((space) => [space.charCodeAt(0), 0x20] as const),
  [0x2212, 0x2d],
])

/**
 * One byte for each code unit, with odd spaces made plain and all else that is not ASCII above 0x7F. Keywords and
 * numbers need no more. It may overwrite `bytes`.
 */
export function narrow(bytes: Buffer, { name, unit }: TextEncoding): Buffer {
  if (unit === 1) return isAscii(bytes) ? bytes : withPlainSpaces(bytes)
  const low = name === 'utf-16le' ? 0 : 1
  const count = Math.floor(bytes.length / 2)
  for (let at = 0; at < count; at++) {
    const code = bytes[2 * at + low] | (bytes[2 * at + 1 - low] << 8)
    bytes[at] = code < 0x80 ? code : (lookAlikes.get(code) ?? 0xff)
  }
  return bytes.subarray(0, count)
}

function withPlainSpaces(bytes: Buffer): Buffer {
  for (const space of oddSpaces.map((text) => Buffer.from(text)))
    for (let at = 0; (at = bytes.indexOf(space, at)) >= 0;) bytes.fill(0x20, at, at + space.length)
  // After ASCII, this byte cannot be UTF-8: it is the no-break space of a legacy code page.
  for (let at = 0; (at = bytes.indexOf(0xa0, at)) >= 0; at++) if (!(bytes[at - 1] >= 0x80)) bytes[at] = 0x20
  return bytes
}

/** A name that is not UTF-8 is in some legacy code page, of which Latin-1 loses no byte. */
export function decodeText(bytes: Buffer, { name, unit }: TextEncoding): string {
  if (unit === 1) return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
  return (name === 'utf-16be' ? units.swap16() : units).toString('utf16le')
}

export function encodeText(text: string, { name, unit }: TextEncoding): Buffer {
  const bytes = Buffer.from(text, unit === 1 ? 'utf8' : 'utf16le')
  return name === 'utf-16be' ? bytes.swap16() : bytes
}
