import type { TextPlace } from '@shared/forms'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { blocks } from './blocks'

/** UTF-32 comes first, since its marks start as those of UTF-16 do. `ascii` is how it stores such a character. */
const layouts = [
  { encoding: 'utf-32le', mark: /^\xff\xfe\0\0/, unit: 4, ascii: /^[^\0]\0\0\0/ },
  { encoding: 'utf-32be', mark: /^\0\0\xfe\xff/, unit: 4, ascii: /^\0\0\0[^\0]/ },
  { encoding: 'utf-16le', mark: /^\xff\xfe/, unit: 2, ascii: /^[^\0]\0/ },
  { encoding: 'utf-16be', mark: /^\xfe\xff/, unit: 2, ascii: /^\0[^\0]/ },
]

/** Without a mark, the zeros of mostly ASCII characters tell. */
function layoutOf(start: string): { encoding: string; mark: RegExp } {
  const isMostlyAscii = ({ unit, ascii }: (typeof layouts)[number]): boolean => {
    const units = start.match(new RegExp(`[^]{${unit}}`, 'g')) ?? []
    return 2 * units.filter((text) => ascii.test(text)).length > units.length
  }
  const utf8 = { encoding: 'utf-8', mark: /^(\xef\xbb\xbf)*/ }
  return layouts.find(({ mark }) => mark.test(start)) ?? layouts.find(isMostlyAscii) ?? utf8
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = ''
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)
    text += code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd'
  }
  return bytes.length % 4 === 0 ? text : `${text}\ufffd`
}

/** A text as UTF-8 with no byte-order mark. Any 8-bit text passes as it is. A chunk is valid until the next. */
export function* utf8Chunks(source: Content, control: Control, size: number): Generator<Buffer> {
  const start = readBytesSync(source, 0, 256).toString('latin1')
  const { encoding, mark } = layoutOf(start)
  const body = source.slice({ offset: mark.exec(start)?.[0].length ?? 0, length: source.size })
  if (encoding === 'utf-8') {
    for (const { bytes } of blocks(body, control, size)) yield bytes
  } else if (encoding.startsWith('utf-32')) {
    for (const { bytes } of blocks(body, control, size, 4))
      yield Buffer.from(decodeUtf32(bytes, encoding === 'utf-32le'))
  } else {
    const decoder = new TextDecoder(encoding)
    for (const { bytes } of blocks(body, control, size))
      yield Buffer.from(decoder.decode(bytes, { stream: true }))
    yield Buffer.from(decoder.decode())
  }
}

/** Counts lines only once one is needed for a message, so that no decoder has to. */
export function placeOf(chunks: Iterable<Buffer>, position: number): TextPlace {
  const place = { line: 1, column: 1 }
  let left = position
  let previous = 0
  for (const bytes of chunks) {
    for (let index = 0, end = Math.min(left, bytes.length); index < end; index++) {
      const byte = bytes[index]
      if (byte === 0x0d || byte === 0x0a) {
        if (byte === 0x0d || previous !== 0x0d) place.line++
        place.column = 1
      } else if ((byte & 0xc0) !== 0x80) place.column++
      previous = byte
    }
    if ((left -= bytes.length) <= 0) break
  }
  return place
}
