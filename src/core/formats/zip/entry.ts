import { isUtf8 } from 'node:buffer'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import { between } from '../../structure/fields'
import { hasSignature } from '../../structure/probe'
import { centralHeader, extraHeader, inZip64, localHeader, signatures } from './records'

/** An entry as one of its two headers describes it, with ZIP64 values in place. The range is that header's. */
export interface Header extends ByteRange {
  name: string
  nameRange: ByteRange
  extra: ByteRange
  flags: number
  method: number
  crc: number
  compressedSize: number
  size: number
  /** As stored: it counts from the start of the archive. Only a central header has one. */
  localOffset: number
  zip64: boolean
}

export const startsWith = (reader: SourceReader, offset: number, signature: string): boolean =>
  offset >= 0 && hasSignature(reader.bytes(offset, 4), signature)

const cp437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0'

/** The format says code page 437 unless a flag is set, but many tools write UTF-8 without the flag. */
const decodeName = (bytes: Buffer): string =>
  isUtf8(bytes)
    ? bytes.toString()
    : bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => cp437[byte.charCodeAt(0) - 0x80])

/** The blocks of an extra field, each with its 4-byte header. */
export function* extraBlocks(reader: SourceReader, extra: ByteRange): Generator<ByteRange & { id: number }> {
  for (let offset = extra.offset; offset + extraHeader.size <= rangeEnd(extra);) {
    const { id, size } = extraHeader.read(reader, offset)!
    const block = between(offset, Math.min(offset + extraHeader.size + size, rangeEnd(extra)))
    yield { ...block, id }
    offset += block.length
  }
}

/** The ZIP64 block holds, in this order, just the values that did not fit. */
function widen(reader: SourceReader, header: Header): Header {
  for (const block of extraBlocks(reader, header.extra)) {
    if (block.id !== 1) continue
    header.zip64 = true
    let at = block.offset + extraHeader.size
    for (const key of ['size', 'compressedSize', 'localOffset'] as const) {
      if (header[key] !== inZip64 || at + 8 > rangeEnd(block)) continue
      header[key] = Number(reader.bytes(at, 8).readBigUInt64LE())
      at += 8
    }
  }
  return header
}

/** Null unless a whole header of that kind lies at `offset`. */
export function headerAt(reader: SourceReader, offset: number, kind: 'local' | 'central'): Header | null {
  if (!startsWith(reader, offset, signatures[kind])) return null
  const central = kind === 'central' ? centralHeader.read(reader, offset) : null
  const values = kind === 'central' ? central : localHeader.read(reader, offset)
  if (!values) return null
  const nameRange = {
    offset: offset + (central ? centralHeader : localHeader).size,
    length: values.nameLength,
  }
  const extra = { offset: rangeEnd(nameRange), length: values.extraLength }
  const length = rangeEnd(extra) + (central?.commentLength ?? 0) - offset
  if (offset + length > reader.size) return null
  const { flags, method, crc, compressedSize, size } = values
  const name = decodeName(reader.bytes(nameRange.offset, nameRange.length))
  const localOffset = central?.localOffset ?? 0
  return widen(reader, {
    offset,
    length,
    name,
    nameRange,
    extra,
    flags,
    method,
    crc,
    compressedSize,
    size,
    localOffset,
    zip64: false,
  })
}
