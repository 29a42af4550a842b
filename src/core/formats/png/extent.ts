import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { crcOfRange, framing, isValidType, maxInteger } from './chunk'
import { headerLength } from './header'
import { pngSignature } from './signature'

/** A PNG is sound enough to carve if its header's CRC holds and its chunks lead, past image data, to IEND. */
export function pngExtent(source: Content, control: Control): number | null {
  const reader = new SourceReader(source, 4096)
  if (!pngSignature.equals(reader.bytes(0, 8))) return null
  let seenHeader = false
  let seenData = false
  for (let offset = 8; offset + framing <= source.size;) {
    control.checkCancelled()
    const head = reader.bytes(offset, 8)
    const [length, type] = [head.readUInt32BE(), head.toString('latin1', 4)]
    const end = offset + framing + length
    if (!isValidType(type) || length > maxInteger || end > source.size) return null
    if (type === 'IHDR') {
      if (seenHeader || length !== headerLength) return null
      const crc = crcOfRange(reader, { offset: offset + 4, length: length + 4 })
      if (crc !== reader.bytes(end - 4, 4).readUInt32BE()) return null
      seenHeader = true
    } else if (!seenHeader && (type !== 'CgBI' || offset > 8)) return null
    if (type === 'IEND') return seenData && length === 0 ? end : null
    seenData ||= type === 'IDAT'
    offset = end
  }
  return null
}
