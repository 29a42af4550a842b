import { rangeEnd, type ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { findNext } from '../../structure/search'
import { headerAt, startsWith, type Header } from './entry'
import { descriptor32, descriptor64, flagBits, signatures } from './records'

/** An entry known from its local header alone. The range takes in its data and any descriptor. */
export interface LocalEntry extends ByteRange {
  /** With the descriptor's values in place. */
  header: Header
  truncated: boolean
}

/** Finds the descriptor that states its own distance from the start of the data. */
function readToDescriptor(reader: SourceReader, header: Header, control: Control): LocalEntry | null {
  const start = rangeEnd(header)
  for (let at = start; (at = findNext(reader, signatures.descriptor, at, control)) >= 0; at++) {
    const layout = header.zip64 || at - start >= 2 ** 32 ? descriptor64 : descriptor32
    const values = layout.read(reader, at + 4)
    if (values?.compressedSize === at - start)
      return {
        ...between(header.offset, at + 4 + layout.size),
        header: { ...header, ...values },
        truncated: false,
      }
  }
  return null
}

/** Reads entries front to back, for an archive that has lost its central directory. */
export function localEntryAt(reader: SourceReader, offset: number, control: Control): LocalEntry | null {
  const header = headerAt(reader, offset, 'local')
  if (!header) return null
  const rest = { ...between(offset, reader.size), header, truncated: true }
  if (header.flags & flagBits.descriptor) return readToDescriptor(reader, header, control) ?? rest
  const end = rangeEnd(header) + header.compressedSize
  return end > reader.size ? rest : { ...between(offset, end), header, truncated: false }
}

/** A spanned archive opens with a 4-byte marker. */
export const firstEntryOffset = (reader: SourceReader): number =>
  !startsWith(reader, 0, signatures.local) && startsWith(reader, 4, signatures.local) ? 4 : 0
