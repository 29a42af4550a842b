import type { TextPlace } from '@shared/forms'
import { readBytesSync } from '../../bytes/byte-source'
import { Content } from '../../bytes/content'
import { byteOrderMark, decodeWide } from '../../identify/sniffing/unicode'
import type { Control } from '../../jobs/job'
import { blocks } from './blocks'

/** How each wide encoding stores a character of ASCII. */
const wideLayouts = [
  { encoding: 'utf-32le', units: /[^]{4}/g, ascii: /[^\0]\0\0\0/ },
  { encoding: 'utf-32be', units: /[^]{4}/g, ascii: /\0\0\0[^\0]/ },
  { encoding: 'utf-16le', units: /[^]{2}/g, ascii: /[^\0]\0/ },
  { encoding: 'utf-16be', units: /[^]{2}/g, ascii: /\0[^\0]/ },
]

/** Every form is mostly ASCII, so without a mark the zeros tell, however short or repetitive the text is. */
function layoutOf(start: Buffer): { encoding: string; bomLength: number } {
  const unmarked = wideLayouts.find(({ units, ascii }) => {
    const all = start.toString('latin1').match(units) ?? []
    return 2 * all.filter((unit) => ascii.test(unit)).length > all.length
  })
  return byteOrderMark(start) ?? { encoding: unmarked?.encoding ?? 'utf-8', bomLength: 0 }
}

/** A text as UTF-8 with no byte-order mark. Any 8-bit text passes as it is. A chunk is valid until the next. */
export function* utf8Chunks(source: Content, control: Control, size: number): Generator<Buffer> {
  const { encoding, bomLength } = layoutOf(readBytesSync(source, 0, 256))
  const body = source.slice({ offset: bomLength, length: source.size })
  if (encoding === 'utf-8') {
    for (const { bytes } of blocks(body, control, size)) yield bytes
  } else if (encoding.startsWith('utf-32')) {
    for (const { bytes } of blocks(body, control, size, 4)) yield Buffer.from(decodeWide(bytes, encoding))
  } else {
    const decoder = new TextDecoder(encoding)
    for (const { bytes } of blocks(body, control, size))
      yield Buffer.from(decoder.decode(bytes, { stream: true }))
    yield Buffer.from(decoder.decode())
  }
}

/** Drops the fence of a Markdown code block, as text from a chat has it. The lines keep their numbers. */
export function withoutFence(source: Content): Content {
  const opening = /^[\r\n]*```\w*(?=[\r\n])/.exec(readBytesSync(source, 0, 64).toString('latin1'))
  const closing = /(?<=[\r\n])```\s*$/.exec(
    readBytesSync(source, Math.max(0, source.size - 64), 64).toString('latin1'),
  )
  if (!opening || !closing) return source
  const start = opening[0].indexOf('`')
  const inside = { offset: opening[0].length, length: source.size - opening[0].length - closing[0].length }
  return inside.length > 0
    ? Content.concat([source.slice({ offset: 0, length: start }), source.slice(inside)])
    : source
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
