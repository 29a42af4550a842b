import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { zerosStart } from '../../structure/search'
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
  /** It lies past 4 GiB with no ZIP64 records, so its offsets and sizes have lost their high bits. */
  isWrapped: boolean
}

export const [endSize, locatorSize] = [22, 20]
const end64Size = 56
const wrap = 2 ** 32
/** Readers look for the end record no further than this from the end. */
export const endReach = endSize + 0xffff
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
  const first = length > 0 ? headerAt(d, start, 'central') : undefined
  const isFirstInPlace = first !== undefined && headerAt(d, first.localOffset, 'local')?.name === first.name
  const shift = start - directoryOffset
  const isWrapped = end64 === null && isFirstInPlace && shift > 0 && shift % wrap === 0
  return {
    offset: start,
    length,
    entries,
    shift: isWrapped ? 0 : shift,
    end64,
    end,
    // The last part of a split archive does not hold its first entry.
    isSpanned: values.disk !== 0 && !isFirstInPlace,
    isWrapped,
  }
}

/** Looks for the last end record, within reach of the end of the source or of the zeros that pad it. */
export function findDirectory(d: Decoder): Directory | null {
  const { size } = d.source
  const found = directoryBefore(d, size)
  if (found) return found
  // A record ends with zeros of its own.
  const unpadded = zerosStart(d, 0, size) + endSize
  const padded = unpadded < size ? directoryBefore(d, unpadded) : null
  // Zeros that have replaced the rest of an archive may follow a ZIP that is stored inside it.
  return padded && rangeEnd(padded.end) >= unpadded - endSize ? padded : null
}

function directoryBefore(d: Decoder, end: number): Directory | null {
  const from = Math.max(0, end - endReach)
  const tail = d.reader.bytes(from, end - from)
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

/** Entries that come before bytes that were lost or added have not moved with the directory. */
export function localOffsetOf(d: Decoder, { shift }: Directory, { localOffset }: Header): number {
  const hasStayed =
    shift !== 0 && !startsWith(d, localOffset + shift, 'local') && startsWith(d, localOffset, 'local')
  return hasStayed ? localOffset : localOffset + shift
}

function* storedHeaders(d: Decoder, directory: Directory): Generator<Header> {
  for (let at = directory.offset, header; at < rangeEnd(directory); at += header.length) {
    d.control.checkCancelled()
    if (!(header = headerAt(d, at, 'central'))) return
    yield header
  }
}

/** The entries are in order, so each starts after the last one, and reaches to the next. */
function* unwrappedHeaders(d: Decoder, directory: Directory): Generator<Header> {
  const reachingTo = (header: Header, next: number): Header => {
    const wraps = Math.floor((next - header.localOffset - header.compressedSize) / wrap)
    header.compressedSize += wrap * Math.max(0, wraps)
    // Data does not grow much by being compressed. It may have shrunk, so this is the least that it can be.
    if (wraps > 0)
      header.size += wrap * Math.max(0, Math.ceil((0.99 * header.compressedSize - header.size) / wrap))
    return header
  }
  let previous: Header | undefined
  for (const header of storedHeaders(d, directory)) {
    const least = previous ? previous.localOffset + previous.compressedSize : 0
    header.localOffset += wrap * Math.max(0, Math.ceil((least - header.localOffset) / wrap))
    for (let at = header.localOffset; at < directory.offset; at += wrap) {
      if (headerAt(d, at, 'local')?.name !== header.name) continue
      header.localOffset = at
      break
    }
    if (previous) yield reachingTo(previous, header.localOffset)
    previous = header
  }
  if (previous) yield reachingTo(previous, directory.offset)
}

/** As far as they can be read. It reports no progress, since they lie at the far end of the work. */
export const centralHeaders = (d: Decoder, directory: Directory): Generator<Header> =>
  directory.isWrapped ? unwrappedHeaders(d, directory) : storedHeaders(d, directory)
