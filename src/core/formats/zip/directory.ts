import type { ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import { startsWith } from './entry'
import { endRecord, endRecord64, locator, signatures } from './records'

/** The central directory, as an end record describes it. */
export interface Directory extends ByteRange {
  entries: number
  /** What to add to a stored offset. It is not 0 when bytes were put in front of the archive, or taken away. */
  shift: number
  /** The offset of the ZIP64 end record, if there is one. */
  end64: number | null
  /** The end record and its comment, which may overrun the source. */
  end: ByteRange
  isSpanned: boolean
}

const longestComment = 0xffff
/** Ours is 56 bytes, but the format lets the ZIP64 end record grow. */
const longestEnd64 = 4096

function findEnd64(reader: SourceReader, endOffset: number): number | null {
  const locatorOffset = endOffset - locator.size
  if (!startsWith(reader, locatorOffset, signatures.locator) || locatorOffset < endRecord64.size) return null
  const from = Math.max(0, locatorOffset - longestEnd64)
  const index = reader
    .bytes(from, locatorOffset - endRecord64.size + 4 - from)
    .lastIndexOf(signatures.end64, undefined, 'latin1')
  return index < 0 ? null : from + index
}

/** Reads the end record at `offset`. Null if no directory lies where it says. */
export function directoryEndingAt(reader: SourceReader, offset: number): Directory | null {
  const record = endRecord.read(reader, offset)
  if (!record) return null
  const end64 = findEnd64(reader, offset)
  const values = (end64 !== null && endRecord64.read(reader, end64)) || record
  const { entries, directorySize: length, directoryOffset } = values
  const adjoining = (end64 ?? offset) - length
  // The directory normally ends where the end records start. Failing that, believe its stated offset.
  const start = [adjoining, directoryOffset].find((at) =>
    length === 0 ? entries === 0 : at <= adjoining && startsWith(reader, at, signatures.central),
  )
  if (start === undefined) return null
  const end = { offset, length: endRecord.size + record.commentLength }
  return {
    offset: start,
    length,
    entries,
    shift: start - directoryOffset,
    end64,
    end,
    isSpanned: values.disk !== 0,
  }
}

/** Looks for the last end record, within reach of the end of the source. */
export function findDirectory(reader: SourceReader): Directory | null {
  const from = Math.max(0, reader.size - endRecord.size - longestComment)
  const tail = reader.bytes(from, reader.size - from)
  const startsArchive = startsWith(reader, 0, signatures.local)
  let fallback: Directory | null = null
  for (let index = tail.length; index > 0;) {
    index = tail.lastIndexOf(signatures.end, index - 1, 'latin1')
    const directory = index < 0 ? null : directoryEndingAt(reader, from + index)
    if (!directory) continue
    if (directory.shift === 0) return directory
    // A truncated archive may still hold the end record of a ZIP that is stored inside it.
    const isInner =
      startsArchive && (directory.length === 0 || startsWith(reader, directory.shift, signatures.local))
    if (!isInner) fallback ??= directory
  }
  return fallback
}
