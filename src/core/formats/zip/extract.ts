import { crc32 } from 'node:zlib'
import { printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Action, Json } from '@shared/structure'
import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { inflateRange, openLimit, tooLargeToOpen, type InflatedRange } from '../../bytes/inflate'
import { inputOf, skimmerFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { offsetArgument } from '../../structure/operations'
import { flagBits, headerAt, inZip64, methods, type Header } from './records'
import { localEntryAt } from './salvage'

export const quoted = ({ name }: Header): string =>
  `"${printable(name.length > 120 ? `…${name.slice(-119)}` : name)}"`

/** Why we cannot read an entry's data, as the end of a sentence. */
export function obstacle({ flags, method }: Pick<Header, 'flags' | 'method'>): string | null {
  if (flags & flagBits.encrypted) return 'is encrypted'
  return method === 0 || method === 8 ? null : `uses ${methods[method] ?? `method ${method}`} compression`
}

/** Whether the data could inflate to 4 GiB more than its stated size. Deflate packs at most 1,032 to 1. */
export const couldWrap = ({ method, compressedSize, size }: Header): boolean =>
  method === 8 && 1032 * compressedSize >= (size % 2 ** 32) + 2 ** 32

/** Reads the stored or deflated data in `range`. */
export function readData(
  { reader, control }: Decoder,
  method: number,
  range: ByteRange,
  limit: number,
  sink?: Sink,
): InflatedRange {
  if (method === 8) return inflateRange(reader, range, { limit, control, sink })
  let crc = 0
  const isShort = range.length <= 16 * 1024
  for (const { bytes, offset } of isShort
    ? [{ bytes: reader.bytes(range.offset, range.length), offset: range.offset }]
    : chunksSync(reader.source, range)) {
    control.progress(offset, reader.size)
    sink?.write(bytes)
    crc = crc32(bytes, crc)
  }
  return { outcome: 'complete', consumed: range.length, end: rangeEnd(range), size: range.length, crc }
}

/** `central` is the offset of the entry's central header, which an archive that has lost its directory lacks. */
export const openAction = (header: Header, local: number, central: number | null): Action[] =>
  /[/\\]$/.test(header.name)
    ? []
    : [
        {
          kind: 'open',
          label: 'Open entry',
          stream: {
            owner: 'zip',
            name: 'entry',
            args: [local, central, ...(header.compressedSize > inZip64 ? [header.compressedSize] : [])],
          },
          tabName: safeFileName(header.name.replace(/.*[/\\]/s, '')),
        },
      ]

/** A damaged entry gives what comes before the damage, which the check has reported. */
export function extractEntry(source: Content, args: Json | undefined, sink: Sink, control: Control): void {
  const d = skimmerFor(inputOf(source, control))
  // A header cannot give a length that has wrapped at 4 GiB.
  const [localArgument, centralArgument, lengthArgument] = Array.isArray(args) ? args : []
  const localOffset = offsetArgument(localArgument, source.size)
  const local = headerAt(d, localOffset, 'local')
  const salvaged = centralArgument === null ? localEntryAt(d, localOffset) : null
  const header = salvaged?.header ?? headerAt(d, offsetArgument(centralArgument, source.size), 'central')
  if (!local || !header) throw new UserError('This entry cannot be opened: its header is damaged.')
  const reason = obstacle(header)
  if (reason)
    throw new UserError(
      `${quoted(header)} ${reason}. Only stored and deflated entries without a password open here.`,
    )
  if (header.method === 8 && header.size > openLimit) throw tooLargeToOpen(quoted(header))
  const start = rangeEnd(local)
  const length = lengthArgument ? offsetArgument(lengthArgument, source.size) : header.compressedSize
  const range = between(start, Math.min(salvaged?.truncated ? Infinity : start + length, source.size))
  const { outcome, size } = readData(d, header.method, range, openLimit, sink)
  if (outcome === 'capped') throw tooLargeToOpen(quoted(header))
  if (outcome !== 'complete' && size === 0 && header.size > 0)
    throw new UserError(`Nothing of ${quoted(header)} can be inflated: its data is damaged from the start.`)
}
