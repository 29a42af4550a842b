import type { ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import { between } from '../../structure/fields'
import type { RecordReader } from '../../structure/record-list'
import { ascii, hex, Struct, uint } from '../../structure/struct'

/** The number of colours in the table that a flags byte announces. */
export const colorCount = (flags: number): number => (flags & 0x80 ? 2 << (flags & 7) : 0)

const tableMeaning = (kind: string, flags: number): string =>
  colorCount(flags) ? `${kind} table of ${colorCount(flags)} colours` : `No ${kind.toLowerCase()} table`

export const screen = new Struct('little', {
  signature: ascii(6),
  width: uint(2),
  height: uint(2),
  flags: hex(1, (flags) => tableMeaning('Global', flags)),
  backgroundIndex: uint(1),
  aspectRatio: uint(1, (ratio) => (ratio ? `${(ratio + 15) / 64} : 1` : undefined)),
})

export const imageDescriptor = new Struct('little', {
  separator: hex(1),
  left: uint(2),
  top: uint(2),
  width: uint(2),
  height: uint(2),
  flags: hex(1, (flags) => tableMeaning('Local', flags) + (flags & 0x40 ? ', interlaced' : '')),
})

export const extensionHeader = new Struct('little', { introducer: hex(1), label: hex(1) })

const disposals = ['Disposal unspecified', 'Keep', 'Restore background', 'Restore previous']

export const graphicControl = new Struct('little', {
  blockSize: uint(1),
  flags: hex(
    1,
    (flags) => (disposals[(flags >> 2) & 7] ?? 'Reserved disposal') + (flags & 1 ? ', transparent' : ''),
  ),
  delay: uint(2, (delay) => `${delay * 10} ms`),
  transparentIndex: uint(1),
})

export const application = new Struct('little', { blockSize: uint(1), identifier: ascii(11) })

export const looping = new Struct('little', {
  subBlockSize: uint(1),
  subBlockId: uint(1),
  loopCount: uint(2, { 0: 'Forever' }),
})

export const labels = { plainText: 0x01, graphicControl: 0xf9, comment: 0xfe, application: 0xff }
export const trailerByte = 0x3b

export interface Block extends ByteRange {
  kind: 'image' | 'extension'
  /** An extension's label. */
  label: number
  /** Where its chain of sub-blocks starts. */
  dataOffset: number
  truncated: boolean
}

/** Where the blocks start: after the header and the global colour table. */
export const firstBlockOffset = (reader: SourceReader): number =>
  screen.size + 3 * colorCount(screen.read(reader, 0)?.flags ?? 0)

/** Stops at the trailer, or at a byte that starts no block. */
export const blockReader =
  (reader: SourceReader): RecordReader<Block> =>
  (offset) => {
    const [introducer, label = 0] = reader.bytes(offset, 2)
    if (introducer !== 0x2c && introducer !== 0x21) return null
    const kind = introducer === 0x2c ? 'image' : 'extension'
    const tableSize = kind === 'image' ? 3 * colorCount(imageDescriptor.read(reader, offset)?.flags ?? 0) : 0
    const dataOffset = offset + (kind === 'image' ? imageDescriptor.size + tableSize + 1 : 2)
    let at = dataOffset
    for (let size; (size = reader.bytes(at, 1)[0]) > 0;) at += size + 1
    return {
      ...between(offset, Math.min(at + 1, reader.size)),
      kind,
      label,
      dataOffset,
      truncated: at >= reader.size,
    }
  }

export function* subBlocks(reader: SourceReader, { dataOffset }: Block): Generator<Buffer> {
  for (let at = dataOffset, size; (size = reader.bytes(at, 1)[0]) > 0; at += size + 1)
    yield reader.bytes(at + 1, size)
}

/** The play count of a NETSCAPE2.0 extension, or null for any other block. */
export function loopCountOf(reader: SourceReader, block: Block): number | null {
  if (block.kind !== 'extension' || block.label !== labels.application) return null
  const start = reader.bytes(block.dataOffset, application.size + 2).toString('latin1')
  if (start !== '\x0bNETSCAPE2.0\x03\x01') return null
  return looping.read(reader, block.dataOffset + application.size)?.loopCount ?? null
}
