import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { endRecord, endRecord64, headerAt, signatures, startsWith, type Header } from './records'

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

const [endSize, end64Size] = [22, 56]
export const locatorSize = 20
const longestComment = 0xffff
/** The format lets the ZIP64 end record grow. */
const longestEnd64 = 4096

function findEnd64(d: Decoder, endOffset: number): number | null {
  const locatorOffset = endOffset - locatorSize
  if (!startsWith(d, locatorOffset, 'locator') || locatorOffset < end64Size) return null
  const from = Math.max(0, locatorOffset - longestEnd64)
  const index = d.reader
    .bytes(from, locatorOffset - end64Size + 4 - from)
    .lastIndexOf(signatures.end64, undefined, 'latin1')
  return index < 0 ? null : from + index
}

/** Reads the end record at `offset`. Null if no directory lies where it says. */
export function directoryEndingAt(d: Decoder, offset: number): Directory | null {
  const record = d.probe(offset, endRecord)
  if (!record) return null
  const end64 = findEnd64(d, offset)
  const values = (end64 !== null && d.probe(end64, endRecord64)) || record
  const { entries, directorySize: length, directoryOffset } = values
  const adjoining = (end64 ?? offset) - length
  // The directory normally ends where the end records start. Failing that, believe its stated offset.
  const start = [adjoining, directoryOffset].find((at) =>
    length === 0 ? entries === 0 : at <= adjoining && startsWith(d, at, 'central'),
  )
  if (start === undefined) return null
  const end = { offset, length: endSize + record.commentLength }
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
export function findDirectory(d: Decoder): Directory | null {
  const from = Math.max(0, d.source.size - endSize - longestComment)
  const tail = d.reader.bytes(from, d.source.size - from)
  const startsArchive = startsWith(d, 0, 'local')
  let fallback: Directory | null = null
  for (let index = tail.length; index > 0;) {
    index = tail.lastIndexOf(signatures.end, index - 1, 'latin1')
    const directory = index < 0 ? null : directoryEndingAt(d, from + index)
    if (!directory) continue
    if (directory.shift === 0) return directory
    // A truncated archive may still hold the end record of a ZIP that is stored inside it.
    const isInner = startsArchive && (directory.length === 0 || startsWith(d, directory.shift, 'local'))
    if (!isInner) fallback ??= directory
  }
  return fallback
}

/** As far as they can be read. It reports no progress, since they lie at the far end of the work. */
export function* centralHeaders(d: Decoder, directory: Directory): Generator<Header> {
  for (let at = directory.offset, header; at < rangeEnd(directory); at += header.length) {
    d.control.checkCancelled()
    if (!(header = headerAt(d, at, 'central'))) return
    yield header
  }
}
