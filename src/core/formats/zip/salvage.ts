import { between, rangeEnd, type ByteRange } from '@shared/range'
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
export function readToDescriptor(d: Decoder, header: Header, limit = Infinity): LocalEntry | undefined {
  const start = rangeEnd(header)
  const end = Math.min(limit, d.source.size)
  for (let at = start; (at = findNext(d.reader, signatures.descriptor, at, d.control, end)) >= 0; at++) {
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
  // Zeros that have replaced the rest of a header would pass for an empty entry.
  if (!header || /^$|\0/.test(header.name)) return undefined
  const rest = { ...between(offset, d.source.size), header, truncated: true }
  if (header.flags & flagBits.descriptor) return readToDescriptor(d, header) ?? rest
  const end = rangeEnd(header) + header.compressedSize
  return end > d.source.size ? rest : { ...between(offset, end), header, truncated: false }
}

/** A spanned archive opens with a 4-byte marker. */
export const firstEntryOffset = (d: Decoder): number =>
  !startsWith(d, 0, 'local') && startsWith(d, 4, 'local') ? 4 : 0

function* localEntries(d: Decoder): Generator<LocalEntry> {
  let entry = localEntryAt(d, firstEntryOffset(d))
  for (; entry && !entry.truncated; entry = localEntryAt(d, rangeEnd(entry))) {
    d.control.progress(entry.offset, d.source.size)
    yield entry
  }
}

const sharedFacts = ['name', 'version', 'flags', 'method', 'crc', 'compressedSize', 'size'] as const

/** Each whole entry, with its central header if that has survived and agrees with it. */
export function* wholeEntries(d: Decoder): Generator<{ header: Header; central?: Header }> {
  let next = 0
  for (const entry of localEntries(d)) next = rangeEnd(entry)
  for (const { header } of localEntries(d)) {
    const central = headerAt(d, next, 'central')
    if (central) next = rangeEnd(central)
    const agrees =
      central?.localOffset === header.offset &&
      !central.hasBadExtra &&
      sharedFacts.every((fact) => central[fact] === header[fact])
    yield { header, central: agrees ? central : undefined }
  }
}
