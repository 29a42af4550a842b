import { isUtf8 } from 'node:buffer'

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

/** One byte for each code unit, in which all that is not ASCII stays above 0x7F. Keywords and numbers need no more. */
export function narrow(bytes: Buffer, { name, unit }: TextEncoding): Buffer {
  if (unit === 1) return bytes
  const low = name === 'utf-16le' ? 0 : 1
  const narrowed = Buffer.allocUnsafe(Math.floor(bytes.length / 2))
  for (let at = 0; at < narrowed.length; at++)
    narrowed[at] = bytes[2 * at + 1 - low] === 0 ? bytes[2 * at + low] : 0xff
  return narrowed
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
