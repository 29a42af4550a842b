import { UserError } from '@shared/errors'
import type { Codec } from '../codec'
import { hexdumpReader } from '../readers/hexdump'
import { blocks } from '../streams/blocks'
import { ByteWriter } from '../../bytes/sink'

const shown = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x20 && byte < 0x7f ? byte : 0x2e))
const offsetDigits = Buffer.from('0123456789abcdef')

/** At least eight digits, and a colon. */
function writeOffset(out: ByteWriter, offset: number): void {
  if (offset >= 2 ** 32) out.text(Math.floor(offset / 2 ** 32).toString(16))
  const low = offset % 2 ** 32
  for (let shift = 28; shift >= 0; shift -= 4) out.bytes[out.used++] = offsetDigits[(low >>> shift) & 15]
  out.bytes[out.used++] = 0x3a
}

export default {
  id: 'hexdump',
  label: 'Hex dump (xxd)',
  group: 'Bytes',
  order: 120,
  extension: 'txt',
  options: { columns: 16, address: 0, uppercase: false },
  reader: hexdumpReader,
  encode(source, sink, control, { columns, address, uppercase, blockSize }) {
    if (columns === 0) throw new UserError('A hex dump needs at least one byte per line.')
    const digits = uppercase ? Buffer.from('0123456789ABCDEF') : offsetDigits
    const out = new ByteWriter(sink)
    const target = out.bytes
    const hexWidth = 2 * columns + Math.ceil(columns / 2) + 2
    for (const { bytes, offset } of blocks(source, control, blockSize, columns)) {
      for (let start = 0; start < bytes.length; start += columns) {
        const count = Math.min(columns, bytes.length - start)
        out.room(64 + hexWidth + columns)
        writeOffset(out, address + offset + start)
        let at = out.used
        const textAt = at + hexWidth
        for (let index = 0; index < count; index++) {
          const byte = bytes[start + index]
          if (index % 2 === 0) target[at++] = 0x20
          target[at++] = digits[byte >> 4]
          target[at++] = digits[byte & 15]
          target[textAt + index] = shown[byte]
        }
        while (at < textAt) target[at++] = 0x20
        target[textAt + count] = 0x0a
        out.used = textAt + count + 1
      }
    }
    out.flush()
  },
} satisfies Codec
