import { formatSize, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import { inside, openAction } from '../../structure/inside'
import { blockSize, checksumAt, checksumHolds, numberAt } from './block'
import { decodeHeader, sparseMap, typeNames } from './header'
import { dialectOf, hasPaxRecords, isExtension, memberAt, nameOf, paxRecordAt, textAt } from './members'
import type { Entry, Member } from './members'

const markerSize = 2 * blockSize
/** Most writers fill the archive with zeros to a multiple of this. */
const recordSize = 20 * blockSize
const zeros = Buffer.alloc(64 * 1024)
const numberFields = [
  ['mode', 100, 8],
  ['userId', 108, 8],
  ['groupId', 116, 8],
  ['modified', 136, 12],
] as const

const isBlank = (bytes: Buffer): boolean => bytes.equals(zeros.subarray(0, bytes.length))
const endsHere = (d: Decoder): boolean => isBlank(d.peek(markerSize))
const quoted = (d: Decoder, member: Member): string => `"${printable(nameOf(d.reader, member))}"`
const tabNameOf = (name: string): string => name.split('/').findLast(Boolean) ?? 'member'

/** The length of what cannot be read, up to the next sound header. */
function unreadableLength(d: Decoder): number {
  for (let at = d.offset + blockSize; at < d.limit; at += blockSize) {
    if (at % zeros.length === 0) d.control.progress(at, d.source.size)
    if (checksumHolds(d.reader.bytes(at, blockSize))) return at - d.offset
  }
  return d.left
}

function paxRecord(d: Decoder): void | 'none' {
  const record = paxRecordAt(d.reader, d.offset, d.limit)
  if (!record) return 'none'
  d.name = printable(record.key)
  d.text('length', record.valueAt - record.key.length - 2)
  d.skip(1)
  d.text('key', record.key.length)
  d.skip(1)
  d.text('value', record.length - record.valueAt - 1)
  const value = d.last
  d.skip(1)
  d.gapName = 'separator'
  d.describe(() => ({ value: d.shownText(value) }))
}

function showEntry(
  d: Decoder,
  { type, dataOffset, size, end }: Entry,
  name: string,
  isSparse: boolean,
): void {
  d.part(isExtension(type) ? 'Extension header' : 'Header', blockSize, decodeHeader)
  d.array((dataOffset - d.offset) / blockSize, blockSize, (d) => {
    d.name = 'Sparse map'
    d.gapName = 'Unused'
    sparseMap(d, 21)
  })
  if (hasPaxRecords(type)) d.part('PAX records', size, (d) => d.repeatToEnd(paxRecord))
  else if (isExtension(type)) d.text(type === 'L' ? 'longName' : 'longLinkName', size)
  else if (isSparse) d.bytes('Data', size, () => ({ meaning: 'without its holes' }))
  else inside(d, 'Data', size, tabNameOf(name), 'Open member')
  d.bytes('Padding', end - d.offset)
}

function memberFacts(d: Decoder, member: Member, name: string): Partial<Field> {
  const { offset, type, dataOffset, size } = member.entries.at(-1)!
  const isLink = type === '1' || type === '2'
  const data = between(dataOffset, Math.min(dataOffset + size, d.limit))
  const opens = data.length > 0 && !member.isSparse && !isExtension(type) && type !== 'g'
  return {
    value: isLink
      ? `→ ${printable(member.longLink ?? textAt(d.reader, offset + 157, 100))}`
      : formatSize(size),
    meaning: member.isSparse ? typeNames.S : typeNames[type],
    actions: opens ? [openAction('Open member', data, tabNameOf(name))] : [],
  }
}

function showMember(d: Decoder): void | 'none' {
  const member = memberAt(d.reader, d.offset)
  if (!member && endsHere(d)) return 'none'
  if (!member)
    return d.left < blockSize
      ? d.part('Header', d.left, decodeHeader)
      : d.bytes('Unreadable', unreadableLength(d))
  if (!d.showing) return d.skip(Math.min(member.end - d.offset, d.left))
  const name = nameOf(d.reader, member)
  d.part(
    printable(name) || 'Member',
    member.end - d.offset,
    (d) => member.entries.forEach((entry) => showEntry(d, entry, name, member.isSparse)),
    () => memberFacts(d, member, name),
  )
}

/** The name's bytes are looked at first, since making its text would be most of the check's work. */
function mayLeaveFolder(header: Buffer, { longName }: Member): boolean {
  if (longName || header[0] === 0x2f || header[345] !== 0) return true
  for (let at = 1; at < 100 && header[at] !== 0; at++)
    if (header[at] === 0x2e && header[at - 1] === 0x2e) return true
  return false
}

function checkMember(d: Decoder, member: Member): void {
  for (const { offset, type, isSound, dataOffset, size } of member.entries) {
    if (!isSound) {
      const message = (): string => `A header of ${quoted(d, member)} does not match its checksum.`
      d.error('checksum', { offset: offset + checksumAt, length: 8 }, message)
    }
    const end = dataOffset + size
    if (!hasPaxRecords(type) || end > d.limit) continue
    let at = dataOffset
    for (let record; (record = paxRecordAt(d.reader, at, end));) at += record.length
    if (at < end && d.reader.byte(at) !== 0)
      d.error('pax', between(at, end), () => `A PAX record of ${quoted(d, member)} is malformed.`)
  }
  const { offset, type } = member.entries.at(-1)!
  const header = d.reader.bytes(offset, blockSize)
  for (const [name, at, length] of numberFields)
    if (Number.isNaN(numberAt(header, at, length)))
      d.warning(
        'number',
        { offset: offset + at, length },
        () => `The ${name} of ${quoted(d, member)} is not a number.`,
      )
  if (mayLeaveFolder(header, member) && type !== 'g' && /^\/|(^|\/)\.\.(\/|$)/.test(nameOf(d.reader, member)))
    d.warning(
      'path',
      { offset, length: 100 },
      () => `${quoted(d, member)} would be extracted outside its folder.`,
    )
  if (member.end > d.limit)
    d.error('cut', between(d.offset, d.limit), `The file is truncated within ${quoted(d, member)}.`)
  else if (isExtension(type))
    d.error('extension', between(offset, member.end), 'No header of a member follows this extension.')
}

function checkMembers(d: Decoder): void {
  let [entries, size] = [0, 0]
  let dialect: string = dialectOf(d.peek(blockSize))
  while (d.left > 0) {
    const member = memberAt(d.reader, d.offset)
    if (!member) {
      if (endsHere(d)) break
      if (d.left < blockSize)
        d.error('cut', between(d.offset, d.limit), 'The file is truncated within a header.')
      else {
        const block = { offset: d.offset, length: blockSize }
        d.error(
          'header',
          block,
          `A header should be here, but this is ${isBlank(d.peek(blockSize)) ? 'blank' : 'not one'}.`,
        )
      }
      d.offset += unreadableLength(d)
      continue
    }
    checkMember(d, member)
    const last = member.entries.at(-1)!
    if (hasPaxRecords(member.entries[0].type)) dialect = 'PAX'
    if (last.type !== 'g' && !isExtension(last.type)) {
      size += last.size
      if (++entries % 256 === 0) d.control.progress(d.offset, d.limit)
    }
    d.offset = Math.min(member.end, d.limit)
  }
  d.report.headline = plural(entries, 'entry', 'entries')
  d.report.summary = { entries, size, dialect }
}

/** The length of the whole blocks of zeros that come next, or of all that is left if that is zeros. */
function paddingLength(d: Decoder): number {
  for (let at = d.offset; at < d.limit; at += zeros.length) {
    d.control.progress(at, d.source.size)
    const bytes = d.reader.bytes(at, zeros.length)
    if (!isBlank(bytes)) return at - d.offset + Math.floor(bytes.findIndex(Boolean) / blockSize) * blockSize
  }
  return d.left
}

function ending(d: Decoder): void {
  if (d.hasError && d.left === 0) return
  if (d.offset === 0 && d.left < markerSize) d.cut('first header')
  if (d.left === 0 || d.left === blockSize) {
    const doubt =
      d.left === 0 ? 'has no end marker, so members may be missing' : 'ends with one blank block, not two'
    d.warning('end', between(d.offset, d.limit), `The archive ${doubt}.`)
    return d.bytes('End marker')
  }
  d.bytes('End marker', markerSize)
  if (d.measuring) {
    const fill = (recordSize - (d.offset % recordSize)) % recordSize
    return d.markEnd(d.offset + (fill <= d.left && isBlank(d.peek(fill)) ? fill : 0))
  }
  d.bytes('Padding', paddingLength(d))
  if (!checksumHolds(d.peek(blockSize))) return d.finish('its end marker')
  const message =
    'More members follow the end marker: archives were joined, or a header was overwritten with zeros.'
  d.warning('joined', between(d.offset, d.limit), message)
  inside(d, 'Further members', d.left, 'further members.tar')
}

export function decodeTar(d: Decoder): void {
  if (!d.checking) return d.repeatToEnd(showMember, ending)
  checkMembers(d)
  ending(d)
}
