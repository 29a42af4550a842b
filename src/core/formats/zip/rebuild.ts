import { rangeEnd } from '@shared/range'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { records } from '../../structure/record-list'
import { centralHeader, endRecord, localHeader, signatures } from './records'
import { firstEntryOffset, localEntryAt } from './salvage'

function signed(signature: string, record: Buffer): Buffer {
  record.write(signature, 'latin1')
  return record
}

/** Appends a directory of the whole entries. It drops nothing: what is left of a cut entry stays, unlisted. */
export function* rebuildDirectory(source: Content, control: Control): Generator<Patch> {
  const reader = new SourceReader(source)
  const append = (bytes: Buffer): Patch => ({ offset: source.size, length: 0, bytes })
  let entries = 0
  let directorySize = 0
  const range = between(firstEntryOffset(reader), source.size)
  for (const { header, truncated } of records(
    range,
    (offset) => localEntryAt(reader, offset, control),
    control,
  )) {
    if (truncated) break
    const local = localHeader.read(reader, header.offset)!
    const { crc, compressedSize, size, offset: localOffset, nameRange, extra } = header
    const values = { ...local, versionMadeBy: local.versionNeeded, crc, compressedSize, size, localOffset }
    const nameAndExtra = reader.bytes(nameRange.offset, rangeEnd(extra) - nameRange.offset)
    const record = Buffer.concat([signed(signatures.central, centralHeader.encode(values)), nameAndExtra])
    entries++
    directorySize += record.length
    yield append(record)
  }
  const totals = { entries, entriesOnDisk: entries, directorySize, directoryOffset: source.size }
  yield append(signed(signatures.end, endRecord.encode(totals)))
}
