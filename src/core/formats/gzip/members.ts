import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between, textAt } from '../../structure/fields'
import { inflateRange, openLimit, tooLargeToOpen, type InflatedRange } from '../../bytes/inflate'
import { findNext } from '../../structure/search'
import { flags, hex, raw, Struct, uint } from '../../structure/struct'
import { hasSignature } from '../../structure/probe'

export const timeText = (seconds: number): string | undefined =>
  seconds > 0 ? new Date(seconds * 1000).toISOString().replace('.000', '') : undefined

export const header = new Struct('little', {
  signature: raw(2),
  method: uint(1, { 8: 'Deflate' }),
  flags: hex(1, flags({ 1: 'text', 2: 'header CRC', 4: 'extra field', 8: 'name', 16: 'comment' })),
  modified: uint(4, timeText),
  extraFlags: uint(1, { 2: 'Best compression', 4: 'Fastest compression' }),
  system: uint(1, {
    0: 'FAT',
    3: 'Unix',
    7: 'Macintosh',
    10: 'TOPS-20',
    11: 'NTFS',
    19: 'macOS',
    255: 'Unknown',
  }),
})

export const trailer = new Struct('little', { crc: hex(4), size: uint(4) })

/** A gzip file is one or more members, each a header, a deflate stream and a trailer. */
export interface Member extends ByteRange {
  parts: Partial<Record<'extra' | 'name' | 'comment' | 'headerCrc', ByteRange>>
  /** Absent if the header is cut short. */
  data?: ByteRange & { inflated: InflatedRange }
}

const longestText = 64 * 1024

function readHeader(
  reader: SourceReader,
  offset: number,
  control: Control,
): Pick<Member, 'parts'> & { end?: number } {
  const parts: Member['parts'] = {}
  const bits = header.read(reader, offset)?.flags
  if (bits === undefined) return { parts }
  let at = offset + header.size
  const textLength = (): number =>
    findNext(reader, '\0', at, control, Math.min(reader.size, at + longestText)) + 1 - at
  const optional = [
    ['extra', 4, () => (at + 2 <= reader.size ? 2 + reader.bytes(at, 2).readUInt16LE() : -1)],
    ['name', 8, textLength],
    ['comment', 16, textLength],
    ['headerCrc', 2, () => 2],
  ] as const
  for (const [part, bit, measure] of optional) {
    if (!(bits & bit)) continue
    const length = measure()
    if (length <= 0 || at + length > reader.size) return { parts }
    parts[part] = { offset: at, length }
    at += length
  }
  return { parts, end: at }
}

/** Only inflating shows where a member ends. One that does not inflate in full takes the rest of the file. */
export async function* members(
  reader: SourceReader,
  { limit, control, sink }: { limit: number; control: Control; sink?: Sink },
): AsyncGenerator<Member> {
  for (let offset = 0, left = limit; hasSignature(reader.bytes(offset, 3), '\x1f\x8b\x08');) {
    control.progress(offset, reader.size)
    const { parts, end: start } = readHeader(reader, offset, control)
    if (start === undefined) return yield { ...between(offset, reader.size), parts }
    const inflated = inflateRange(reader, between(start, reader.size), { limit: left, control, sink })
    const data = { ...between(start, inflated.outcome === 'complete' ? inflated.end : reader.size), inflated }
    const end = Math.min(reader.size, rangeEnd(data) + trailer.size)
    yield { ...between(offset, end), parts, data }
    left -= inflated.size
    offset = end
  }
}

export const nameOf = (reader: SourceReader, { parts }: Member): string | undefined =>
  parts.name && textAt(reader, parts.name)

export const openAction = (name: string | undefined): Action => ({
  kind: 'open',
  label: 'Open inflated',
  stream: { owner: 'gzip', name: 'inflate' },
  tabName: safeFileName(name || 'inflated'),
})

/** A damaged stream gives what comes before the damage, which the check has reported. */
export async function inflateAll(source: Content, sink: Sink, control: Control): Promise<void> {
  let size = 0
  let sound = false
  for await (const { data } of members(new SourceReader(source), { limit: openLimit, control, sink })) {
    if (data?.inflated.outcome === 'capped') throw tooLargeToOpen('This data')
    size += data?.inflated.size ?? 0
    sound = data?.inflated.outcome === 'complete'
  }
  if (size === 0 && !sound)
    throw new UserError('Nothing can be inflated: the data is damaged from its start.')
}
