import type { Content } from '../../bytes/content'
import { ByteWriter, type Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import type { Codec, EncodeOptions } from '../codec'
import { percentReader, quotedPrintableReader } from '../readers/hex-escapes'
import { uuencodeReader } from '../readers/uuencode'
import { blocks } from '../streams/blocks'
import { hexPair } from '../streams/cells'

// The forms in which URLs and old mail carry bytes.

/** Writes each byte that `plain` does not match as `mark` and two hex digits. Lines end in `mark` before `width`. */
function escaper(plain: RegExp, mark: string, width = Infinity): Codec['encode'] {
  const spellings = Array.from({ length: 256 }, (_, byte) => {
    const character = String.fromCharCode(byte)
    return Buffer.from(plain.test(character) ? character : mark + hexPair(byte, true))
  })
  return (source, sink, control, { blockSize }) => {
    const out = new ByteWriter(sink)
    let column = 0
    for (const { bytes } of blocks(source, control, blockSize)) {
      for (let index = 0; index < bytes.length; index++) {
        const spelling = spellings[bytes[index]]
        if ((column += spelling.length) >= width) {
          out.text(`${mark}\n`)
          column = spelling.length
        }
        for (let at = 0; at < spelling.length; at++) out.byte(spelling[at])
      }
    }
    // A line end with no mark would stand for itself.
    if (width < Infinity && column > 0) out.text(`${mark}\n`)
    out.flush()
  }
}

const uuLineSize = 45
/** Zero is a backquote and not a space, which mail would strip from the end of a line. */
const uuDigit = (value: number): number => (value & 0x3f ? 0x20 + (value & 0x3f) : 0x60)

function writeUuencoded(source: Content, sink: Sink, control: Control, { blockSize }: EncodeOptions): void {
  const out = new ByteWriter(sink)
  out.text('begin 644 data\n')
  for (const { bytes } of blocks(source, control, blockSize, uuLineSize)) {
    for (let start = 0; start < bytes.length; start += uuLineSize) {
      const end = Math.min(start + uuLineSize, bytes.length)
      out.byte(uuDigit(end - start))
      for (let at = start; at < end; at += 3) {
        const group = (bytes[at] << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0)
        for (let shift = 18; shift >= 0; shift -= 6) out.byte(uuDigit(group >> shift))
      }
      out.byte(0x0a)
    }
  }
  out.text('`\nend\n')
  out.flush()
}

export default [
  {
    id: 'percent',
    label: 'Percent-encoding',
    group: 'Bytes',
    order: 170,
    extension: 'txt',
    reader: percentReader,
    encode: escaper(/[\w.~-]/, '%'),
  },
  {
    id: 'quoted-printable',
    label: 'Quoted-printable',
    group: 'Bytes',
    order: 180,
    extension: 'txt',
    reader: quotedPrintableReader,
    encode: escaper(/[!-<>-~]/, '=', 76),
  },
  {
    id: 'uuencode',
    label: 'Uuencoding',
    group: 'Bytes',
    order: 190,
    extension: 'uu',
    reader: uuencodeReader,
    encode: writeUuencoded,
  },
] satisfies Codec[]
