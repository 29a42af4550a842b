import { crc32 } from 'node:zlib'
import { formatCount, formatSize, plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { checkLimit, openLimit } from '../../bytes/inflate'
import { Findings, patchFix } from '../../structure/problems'
import { hex32 } from '../../structure/struct'
import { header, members, nameOf, openAction, timeText, trailer, type Member } from './members'

function checkHeader(reader: SourceReader, { offset, parts }: Member, findings: Findings): void {
  if ((header.read(reader, offset)?.flags ?? 0) & 0xe0)
    findings.error(header.rangeOf('flags', offset), 'The header sets flags that gzip reserves.')
  if (!parts.headerCrc) return
  const computed = crc32(reader.bytes(offset, parts.headerCrc.offset - offset)) & 0xffff
  if (computed !== reader.bytes(parts.headerCrc.offset, 2).readUInt16LE())
    findings.error(parts.headerCrc, 'The CRC of the header does not match the header.')
}

function checkMember(reader: SourceReader, member: Member, findings: Findings): void {
  checkHeader(reader, member, findings)
  const { data } = member
  if (!data) return findings.error(member, 'The header is cut short.')
  const { outcome, end, size, crc, reason } = data.inflated
  const readable = `The first ${formatSize(size)} can be inflated.`
  if (outcome === 'capped')
    return findings.info(
      { offset: end, length: 0 },
      `Only the first ${formatSize(checkLimit)} of inflated data was checked.`,
    )
  if (outcome === 'cut')
    return findings.error(
      { offset: reader.size - 1, length: 1 },
      `The file is truncated within its compressed data. ${readable}`,
    )
  if (outcome === 'corrupt')
    return findings.error(
      { offset: end, length: 1 },
      `The compressed data is damaged (${reason}). ${readable}`,
    )

  const stored = trailer.read(reader, end)
  if (!stored) {
    const rest = between(end, reader.size)
    const bytes = trailer.encode({ crc, size: size % 2 ** 32 })
    const agrees = bytes.subarray(0, rest.length).equals(reader.bytes(end, rest.length))
    const fix = agrees ? patchFix('Complete the trailer', [{ ...rest, bytes }]) : undefined
    findings.error(rest, 'The file is truncated within the trailer that follows its data.', fix)
  } else if (stored.crc !== crc) {
    findings.error(
      trailer.rangeOf('crc', end),
      `The data or its CRC is damaged: the trailer says ${hex32(stored.crc)}, but the inflated data gives ${hex32(crc)}.`,
    )
  } else if (stored.size !== size % 2 ** 32) {
    findings.error(
      trailer.rangeOf('size', end),
      `The trailer gives a size of ${formatCount(stored.size)}, but the data inflates to ${plural(size, 'byte')}.`,
      patchFix('Correct the size', [trailer.patch('size', end, size % 2 ** 32)]),
    )
  }
}

export async function checkGzip(source: Content, control: Control): Promise<Report> {
  const reader = new SourceReader(source)
  const findings = new Findings(source.size)
  let [count, size, end, capped] = [0, 0, 0, false]
  let name: string | undefined
  for await (const member of members(reader, { limit: checkLimit, control })) {
    checkMember(reader, member, findings)
    if (count++ === 0) name = nameOf(reader, member)
    size += member.data?.inflated.size ?? 0
    capped = member.data?.inflated.outcome === 'capped'
    end = rangeEnd(member)
  }
  if (count === 0) {
    findings.error({ offset: 0, length: 3 }, 'gzip data starts with 1F 8B 08, and this does not.')
    return { headline: '', summary: {}, problems: findings.toArray() }
  }
  findings.trailing(end, 'the last gzip member')
  const modified = timeText(header.read(reader, 0)?.modified ?? 0) ?? null
  return {
    headline: `${name ? `${name}, ` : ''}${capped ? `over ${formatSize(checkLimit)}` : formatSize(size)} inflated`,
    summary: { name: name ?? null, modified, members: count, inflatedSize: capped ? null : size },
    problems: findings.toArray(),
    actions: [openAction(name)],
  }
}

/** Takes in every sound member that follows the first, as gzip itself does. */
export async function gzipExtent(source: Content, control: Control): Promise<number | null> {
  const reader = new SourceReader(source)
  const findings = new Findings(source.size)
  let end: number | null = null
  if ((header.read(reader, 0)?.flags ?? 0xff) & 0xe0) return null
  for await (const member of members(reader, { limit: openLimit, control })) {
    checkMember(reader, member, findings)
    if (findings.hasError || member.data?.inflated.outcome !== 'complete') break
    end = rangeEnd(member)
  }
  return end
}
