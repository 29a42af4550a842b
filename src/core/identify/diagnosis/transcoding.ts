import { isAscii, isUtf8 } from 'node:buffer'
import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { chunksSync } from '../../bytes/byte-source'
import { wholeUtf8 } from '../sniffing/unicode'
import type { Mangling, Undo } from './mangling'

/** What Windows-1252, which is often meant by "Latin-1", has for the bytes 80 to 9F. */
const windows1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** The byte that a code point stands for in Latin-1 or Windows-1252, or -1. */
export function byteOfCharacter(point: number): number {
  if (point < 0x100) return point
  const index = point > 0xffff ? -1 : windows1252.indexOf(String.fromCharCode(point))
  return index < 0 ? -1 : 0x80 + index
}

export function suspectTranscoding(head: Buffer): Mangling[] {
  const start = head.subarray(0, 64)
  const zerosAt = (parity: number): number =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length
  const wide = (['utf-16be', 'utf-16le'] as const)
    .filter((_, parity) => zerosAt(parity) >= start.length * 0.35)
    .map((encoding): Mangling => ({ kind: 'transcoded', encoding, label: 'widened to UTF-16' }))
  if (isAscii(head) || !isUtf8(wholeUtf8(head))) return wide
  const source = /[\u0100-\ufefe]/.test(head.toString()) ? 'Windows-1252' : 'Latin-1'
  return [...wide, { kind: 'transcoded', encoding: 'utf-8', label: `read as ${source} and written as UTF-8` }]
}

export const undoTranscoding: Undo<'transcoded'> = (source, sink, control, { encoding }) => {
  const decoder = new TextDecoder(encoding)
  function write(text: string, offset: number): void {
    const narrow = text.replace(/[\u0100-\uffff]/g, (character) => {
      const byte = byteOfCharacter(character.charCodeAt(0))
      if (byte < 0)
        throw new UserError(`a character after ${formatOffset(offset)} stands for no single byte.`)
      return String.fromCharCode(byte)
    })
    sink.write(Buffer.from(narrow, 'latin1'))
  }
  for (const { bytes, offset } of chunksSync(source, undefined, 64 * 1024)) {
    control.progress(offset, source.size)
    write(decoder.decode(bytes, { stream: true }), offset)
  }
  write(decoder.decode(), Math.max(0, source.size - 4))
}

/** Writing has a few dozen letters beyond ASCII and none of these controls. Binary data has them all. */
export function looksLikeTranscodedNoise(head: Buffer): boolean {
  const characters = new Set(head.toString().replace(/[\0-\x7f]/g, ''))
  return characters.size >= 48 && [...characters].filter((character) => character < '\xa0').length >= 3
}
