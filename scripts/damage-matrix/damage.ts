import iconv from 'iconv-lite'
import type { Random } from '../../test/support/random'

export interface Damage {
  name: string
  /** Whether it strikes at a random place, so that it is worth repeating. */
  isPlaced: boolean
  /** Gives the damaged bytes, and where it struck. */
  apply(bytes: Buffer, random: Random): { bytes: Buffer; at?: number }
}

const sector = 512
const edge = 128

/** Most of a format's structure is at its two ends, so half of all damage goes there. */
function placeIn({ length }: Buffer, random: Random): number {
  const near = random.below(Math.min(edge, length))
  return random.pick([near, length - 1 - near, random.below(length), random.below(length)])
}

const spliced = (bytes: Buffer, at: number, length: number, ...added: number[]): Buffer =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + length)])

const placed: Record<string, (bytes: Buffer, at: number, random: Random) => Buffer> = {
  cut: (bytes, at) => bytes.subarray(0, at),
  'changed byte': (bytes, at, random) =>
    spliced(bytes, at, 1, bytes[at] ^ random.pick([1 << random.below(8), 1 + random.below(255)])),
  'zeroed sector': (bytes, at) =>
    Buffer.from(bytes).fill(0, at - (at % sector), Math.min(bytes.length, at - (at % sector) + sector)),
  'lost byte': (bytes, at) => spliced(bytes, at, 1),
  'added byte': (bytes, at, random) => spliced(bytes, at, 0, random.below(256)),
}

const hex = (character: string): string => character.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()
const base64 = (text: string): string => Buffer.from(text, 'latin1').toString('base64')
const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1')

function uuencoded(text: string): string {
  const digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
  const letter = (value: number): string => (value > 0 ? String.fromCharCode(32 + value) : '`')
  const line = (part: string): string =>
    `${letter(part.length)}${base64(part).replace(/./g, (digit) => letter(digits.indexOf(digit)))}\n`
  return `begin 644 file\n${text.replace(/.{1,45}/gs, line)}\`\nend\n`
}

function swapped(text: string, width: 2 | 4): Buffer {
  const bytes = latin1(text)
  bytes.subarray(0, bytes.length - (bytes.length % width))[width === 2 ? 'swap16' : 'swap32']()
  return bytes
}

/** Each takes the file as Latin-1 text. */
const manglings: Record<string, (text: string) => string | Buffer> = {
  base64: (text) => base64(text).replace(/.{76}/g, '$&\n'),
  'data URL': (text) => `data:application/octet-stream;base64,${base64(text)}`,
  'base64, + as space': (text) => base64(text).replaceAll('+', ' '),
  'base64, URL-encoded': (text) => encodeURIComponent(base64(text)),
  hex: (text) => text.replace(/./gs, hex),
  'URL-encoded': (text) => text.replace(/\W/g, (character) => `%${hex(character)}`),
  'quoted-printable': (text) =>
    text.replace(
      /.{1,24}/gs,
      (part) => `${part.replace(/[^!-<>-~]/g, (character) => `=${hex(character)}`)}=\r\n`,
    ),
  uuencoded,
  'signed bytes': (text) => `[${Int8Array.from(latin1(text)).join(', ')}]`,
  'Latin-1 to UTF-8': (text) => Buffer.from(text),
  'widened to UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'LF to CR LF': (text) => text.replaceAll('\n', '\r\n'),
  'LF to CR LF, twice': (text) => text.replaceAll('\n', '\r\r\n'),
  unix2dos: (text) => text.replace(/\r?\n/g, '\r\n'),
  'CR LF to LF': (text) => text.replaceAll('\r\n', '\n'),
  'byte-order mark': (text) => `\xef\xbb\xbf${text}`,
  'HTTP headers': (text) => `HTTP/1.1 200 OK\r\nContent-Length: ${text.length}\r\n\r\n${text}`,
  'decoded as UTF-8': (text) => Buffer.from(latin1(text).toString()),
  "PowerShell's >": (text) =>
    Buffer.from(`\ufeff${iconv.decode(latin1(text), 'cp437').replace(/\r\n?|\n/g, '\r\n')}\r\n`, 'utf16le'),
  'NUL as space': (text) => text.replaceAll('\0', ' '),
  '? for Windows-1252': (text) => text.replace(/[\x81\x8d\x8f\x90\x9d]/g, '?'),
  'high bit stripped': (text) => Buffer.from(latin1(text).map((byte) => byte & 0x7f)),
  'zero-filled tail': (text) => latin1(text).fill(0, Math.floor(text.length / 2)),
  'swapped pairs': (text) => swapped(text, 2),
  'swapped words': (text) => swapped(text, 4),
}

export const damages: Damage[] = [
  ...Object.entries(placed).map(([name, strike]): Damage => ({
    name,
    isPlaced: true,
    apply(bytes, random) {
      const at = placeIn(bytes, random)
      return { bytes: strike(bytes, at, random), at }
    },
  })),
  ...Object.entries(manglings).map(([name, mangle]): Damage => ({
    name,
    isPlaced: false,
    apply(bytes) {
      const mangled = mangle(bytes.toString('latin1'))
      return { bytes: typeof mangled === 'string' ? latin1(mangled) : mangled }
    },
  })),
]
