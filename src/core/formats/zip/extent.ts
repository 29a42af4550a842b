import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { skimmerFor } from '../../structure/decode'
import { findNext } from '../../structure/search'
import { centralHeaders, directoryEndingAt } from './directory'
import { headerAt, signatures } from './records'

/** The archive whose end record is at `offset`, if every entry is where its directory says. */
export function archiveEndingAt(source: Content, offset: number, control: Control): ByteRange | null {
  const d = skimmerFor({ source, reader: new SourceReader(source, 8192), control })
  const directory = directoryEndingAt(d, offset)
  if (!directory || directory.isSpanned || rangeEnd(directory.end) > source.size) return null
  // An empty archive has nothing to confirm it but the zeros in its end record.
  if (directory.length === 0) return d.reader.bytes(offset + 4, 16).some(Boolean) ? null : directory.end
  let start = directory.offset
  let at = directory.offset
  for (const central of centralHeaders(d, directory)) {
    const local = headerAt(d, central.localOffset + directory.shift, 'local')
    if (!local || rangeEnd(local) + central.compressedSize > directory.offset) return null
    start = Math.min(start, local.offset)
    at = rangeEnd(central)
  }
  return at === rangeEnd(directory) ? between(start, rangeEnd(directory.end)) : null
}

export function zipExtent(source: Content, control: Control): number | null {
  const reader = new SourceReader(source)
  if (reader.bytes(0, 2).toString('latin1') !== 'PK') return null
  for (let at = 0; (at = findNext(reader, signatures.end, at, control)) >= 0; at++) {
    const archive = archiveEndingAt(source, at, control)
    if (archive?.offset === 0) return archive.length
  }
  return null
}
