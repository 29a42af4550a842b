import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import { inputOf, skimmerFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { findNext } from '../../structure/search'
import { descriptor, flagBits, headerAt, signatures, startsWith, type Header } from './records'

// An archive that has lost its central directory is read front to back.

/** An entry known from its local header alone. The range takes in its data and any descriptor. */
interface LocalEntry extends ByteRange {
  /** With the descriptor's values in place. */
  header: Header
  truncated: boolean
}

/** Finds the descriptor that states its own distance from the start of the data. */
function readToDescriptor(d: Decoder, header: Header): LocalEntry | undefined {
  const start = rangeEnd(header)
  for (let at = start; (at = findNext(d.reader, signatures.descriptor, at, d.control)) >= 0; at++) {
    const found = d.probe(at, (d) => ({
      header: { ...header, ...descriptor(d, header.zip64 || at - start >= 2 ** 32) },
      ...between(header.offset, d.offset),
      truncated: false,
    }))
    if (found?.header.compressedSize === at - start) return found
  }
}

export function localEntryAt(d: Decoder, offset: number): LocalEntry | undefined {
  const header = headerAt(d, offset, 'local')
  if (!header) return undefined
  const rest = { ...between(offset, d.source.size), header, truncated: true }
  if (header.flags & flagBits.descriptor) return readToDescriptor(d, header) ?? rest
  const end = rangeEnd(header) + header.compressedSize
  return end > d.source.size ? rest : { ...between(offset, end), header, truncated: false }
}

/** A spanned archive opens with a 4-byte marker. */
export const firstEntryOffset = (d: Decoder): number =>
  !startsWith(d, 0, 'local') && startsWith(d, 4, 'local') ? 4 : 0

/** A central header repeats the local one, from its version to its lengths, and has the true CRC and sizes. */
function centralHeaderFor({ reader }: Decoder, header: Header): Buffer {
  const local = reader.bytes(header.offset, header.length)
  const record = Buffer.concat([Buffer.alloc(46), local.subarray(30)])
  record.write(signatures.central, 'latin1')
  local.copy(record, 4, 4, 6)
  local.copy(record, 6, 4, 30)
  record.writeUInt32LE(header.crc, 16)
  record.writeUInt32LE(header.compressedSize, 20)
  record.writeUInt32LE(header.size, 24)
  record.writeUInt32LE(header.offset, 42)
  return record
}

/** Appends a directory of the whole entries. It drops nothing: what is left of a cut entry stays, unlisted. */
export function* rebuildDirectory(source: Content, control: Control): Generator<Patch> {
  const d = skimmerFor(inputOf(source, control))
  let entries = 0
  let directorySize = 0
  let entry = localEntryAt(d, firstEntryOffset(d))
  for (; entry && !entry.truncated; entry = localEntryAt(d, rangeEnd(entry))) {
    control.progress(entry.offset, source.size)
    const bytes = centralHeaderFor(d, entry.header)
    entries++
    directorySize += bytes.length
    yield { offset: source.size, length: 0, bytes }
  }
  const end = Buffer.alloc(22)
  end.write(signatures.end, 'latin1')
  for (const at of [8, 10]) end.writeUInt16LE(entries, at)
  end.writeUInt32LE(directorySize, 12)
  end.writeUInt32LE(source.size, 16)
  yield { offset: source.size, length: 0, bytes: end }
}
