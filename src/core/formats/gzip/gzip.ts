import { crc32 } from 'node:zlib'
import { formatCount, formatSize, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import { between, type ByteRange } from '@shared/range'
import type { Action, Fix } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { checkLimit, inflateRange, openLimit, tooLargeToOpen, type InflatedRange } from '../../bytes/inflate'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { inputOf, skimmerFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { encodeInteger, flags, hexText, isOneByte } from '../../structure/integers'
import { hasSignature } from '../../structure/probe'
import { sealWith } from '../media/checksums'
import { changedByteFix, isStoredBlock } from '../zip/changed-byte'

/** What the members come to, so far. No more than `limit` is inflated. */
interface Contents {
  limit: number
  size: number
  members: number
  name?: string
  modified?: string
  outcome?: InflatedRange['outcome']
  sink?: Sink
  /** For the tree, which decodes a member many times, by the offset of its data. */
  known?: Map<number, InflatedRange>
}

/** The tree should come at once, so it inflates less than the check. Members past that show as part of the last. */
const treeLimit = 64 * 2 ** 20
const shownMembers = 65_536
const trailerSize = 8

const timeText = (seconds: number): string | undefined =>
  seconds > 0 ? new Date(seconds * 1000).toISOString().replace('.000', '') : undefined

const hex = { hex: true }
const flagNames = flags({ 1: 'text', 2: 'header CRC', 4: 'extra field', 8: 'name', 16: 'comment' })
const systems = {
  0: 'FAT',
  3: 'Unix',
  7: 'Macintosh',
  10: 'TOPS-20',
  11: 'NTFS',
  19: 'macOS',
  255: 'Unknown',
}

const startsMember = (d: Decoder): boolean => hasSignature(d.peek(3), '\x1f\x8b\x08')

/** The signature with one byte changed, lost or added, or cut short. */
const brokenSignature = /^((..)?8b08|1f(..)?08|1f8b|..1f8b08|1f..8b08|1f(00)*$)/

const openAction = (name: string | undefined): Action => ({
  kind: 'open',
  label: 'Open inflated',
  stream: { owner: 'gzip', name: 'inflate' },
  tabName: safeFileName(name || 'inflated'),
})

/** A header is short enough to be summed in one piece. */
const headerCrc = (bytes: Uint8Array): number => crc32(bytes) & 0xffff

function header(d: Decoder, facts: Pick<Contents, 'name' | 'modified'>): void {
  d.onCut = () => d.error('header', between(d.start, d.limit), 'The header is cut short.')
  d.hex('signature', 2)
  d.u8('method', { names: { 8: 'Deflate' } })
  const bits = d.u8('flags', { hex: true, meaning: flagNames })
  const modified = d.u32('modified', { meaning: timeText })
  d.u8('extraFlags', { names: { 2: 'Best compression', 4: 'Fastest compression' } })
  d.u8('system', { names: systems })
  if (d.start === 0) facts.modified = timeText(modified)
  if (bits & 0xe0) d.error('flags', d.placeOf('flags'), 'The header sets flags that gzip reserves.')
  if (bits & 4) d.bytes('extra', 2 + (d.left < 2 ? 0 : d.peek(2).readUInt16LE()))
  if (bits & 8) {
    d.zeroText('name')
    const { offset, length } = d.last
    facts.name =
      printable(d.reader.bytes(offset, Math.min(length - 1, 512)).toString()) + (length > 512 ? '…' : '')
    d.describe(() => ({ value: facts.name }))
  }
  if (bits & 16) d.zeroText('comment')
  if (!(bits & 2)) return
  const covered = d.range
  if (d.u16('headerCrc', hex) !== headerCrc(d.reader.bytes(covered.offset, covered.length)))
    d.error('header CRC', d.last, 'The CRC of the header does not match the header.')
  sealWith(d, d.last, 'little', covered, headerCrc)
}

function inflateHere({ reader, control, offset, left }: Decoder, contents: Contents): InflatedRange {
  const { known, sink } = contents
  if (known?.has(offset)) return known.get(offset)!
  const limit = contents.limit - contents.size
  const inflated = inflateRange(reader, { offset, length: left }, { limit, control, sink })
  contents.size += inflated.size
  contents.outcome = inflated.outcome
  known?.set(offset, inflated)
  return inflated
}

const trailerFor = ({ crc, size }: InflatedRange): Buffer =>
  Buffer.concat([crc, size % 2 ** 32].map((value) => encodeInteger(value, 4, 'little')))

function cutTrailerFix(d: Decoder, rest: ByteRange, inflated: InflatedRange): Fix | undefined {
  const bytes = trailerFor(inflated)
  const crcBytes = Math.min(rest.length, 4)
  if (!bytes.subarray(0, crcBytes).equals(d.reader.bytes(rest.offset, crcBytes))) return undefined
  const patches = [{ ...rest, bytes }]
  const proof = 'The CRC confirms the data. If another member followed, it is lost.'
  if (crcBytes === 4) return patchFix('Complete the trailer', patches, { kind: 'proved', note: proof })
  // A stored block that lost bytes takes its trailer in their place, and the file still ends with the size.
  if (inflated.size > 0 && d.reader.bytes(d.limit - 4, 4).equals(bytes.subarray(4))) return undefined
  const note = 'The data inflates to its end, but the CRC that would confirm it is lost.'
  return patchFix('Complete the trailer', patches, { kind: 'salvage', note })
}

/** Damaged data gives a wholly different CRC. One that is right but for a byte was itself changed. */
function crcFix(d: Decoder, stored: number, { crc, size, end, consumed }: InflatedRange): Fix | undefined {
  const difference = stored ^ crc
  if (isOneByte(difference)) {
    const note = "The size and the CRC's other three bytes agree with the data."
    return patchFix('Correct the CRC', [d.patch('crc', crc)], { kind: 'proved', note })
  }
  const data = between(end - consumed, end)
  return isStoredBlock(d, data, size) ? changedByteFix(d, data, size, difference) : undefined
}

function trailer(d: Decoder, inflated: InflatedRange): void {
  const { crc, size } = inflated
  const rest = between(d.offset, d.limit)
  const cut = 'The file is truncated within the trailer that follows its data.'
  d.onCut = () => d.error('trailer', rest, cut, cutTrailerFix(d, rest, inflated))
  const [storedCrc, storedSize] = [d.u32('crc', hex), d.u32('size')]
  const hasSize = storedSize === size % 2 ** 32
  if (storedCrc !== crc) {
    const values = `the trailer says ${hexText(storedCrc)}, but the inflated data gives ${hexText(crc)}`
    const fix = hasSize && d.checking && !d.measuring ? crcFix(d, storedCrc, inflated) : undefined
    d.error('crc', d.placeOf('crc'), `The data or its CRC is damaged: ${values}.`, fix)
  } else if (!hasSize) {
    const message = `The trailer gives a size of ${formatCount(storedSize)}, but the data inflates to ${plural(size, 'byte')}.`
    const grounds = { kind: 'proved', note: 'The CRC confirms the data.' } as const
    // If bytes were lost or added here, the size has taken the place of something else.
    const isInPlace = d.left === 0 || startsMember(d)
    const fix = patchFix('Correct the size', [d.patch('size', size % 2 ** 32)], grounds)
    d.error('size', d.last, message, isInPlace ? fix : undefined)
  }
  d.markEnd()
}

/** Only inflating shows where a member ends. One that does not inflate in full takes the rest of the file. */
function member(d: Decoder, index: number, contents: Contents): void | 'none' {
  if (!startsMember(d) || (contents.known && index === shownMembers)) return 'none'
  d.order = 'little'
  d.name = index === 0 ? 'Member' : `Member ${index + 1}`
  contents.members = index + 1
  contents.outcome = undefined
  const facts: Pick<Contents, 'name'> = index === 0 ? contents : {}
  header(d, facts)
  const inflated = inflateHere(d, contents)
  const { outcome, consumed, end, size, reason } = inflated
  // The end of a long stream is not known, but a sound file ends with a trailer.
  const rest = outcome === 'capped' ? Math.max(0, d.left - trailerSize) : d.left
  d.bytes('compressedData', outcome === 'complete' ? consumed : rest, () => ({
    meaning: outcome === 'complete' ? `${formatSize(size)} inflated` : undefined,
    actions: [openAction(facts.name)],
  }))
  if (outcome === 'complete') trailer(d, inflated)
  else if (outcome === 'capped') {
    d.info(
      'capped',
      between(end, end),
      `Only the first ${formatSize(checkLimit)} of inflated data was checked.`,
    )
    if (d.checking) d.skip(d.left)
    else trailer(d, inflated)
  } else {
    const [offset, fault] =
      outcome === 'cut'
        ? [d.limit - 1, 'The file is truncated within its compressed data']
        : [end, `The compressed data is damaged (${reason})`]
    d.error('data', { offset, length: 1 }, `${fault}. The first ${formatSize(size)} can be inflated.`)
  }
  if (index === 0 && startsMember(d)) d.name = 'Member 1'
}

function ending(d: Decoder): void {
  if (d.offset === 0)
    d.error('signature', between(0, 3), 'gzip data starts with 1F 8B 08, and this does not.')
  if (startsMember(d)) d.bytes('Further members')
  else if (d.offset === 0 || d.measuring) return
  else if (d.checking && brokenSignature.test(d.peek(4).toString('hex')))
    d.error(
      'member',
      between(d.offset, d.limit),
      'Another member seems to start here, but its signature is damaged.',
    )
  else d.finish('the last gzip member')
}

/** The extent takes in every sound member that follows the first, as gzip itself does. */
export function decodeGzip(d: Decoder): void {
  const limit = d.showing ? treeLimit : d.measuring ? openLimit : checkLimit
  const contents: Contents = { limit, size: 0, members: 0, known: d.showing ? new Map() : undefined }
  d.gapName = 'Trailing data'
  d.repeatToEnd((d, index) => member(d, index, contents), ending)
  const { members, size, name = null, modified = null } = contents
  if (members === 0) return
  const isCapped = contents.outcome === 'capped'
  d.report.headline = `${name ? `${name}, ` : ''}${isCapped ? 'over ' : ''}${formatSize(size)} inflated`
  d.report.summary = { name, modified, members, inflatedSize: isCapped ? null : size }
  d.report.actions = [openAction(contents.name)]
}

/** A damaged stream gives what comes before the damage, which the check has reported. */
export function inflateAll(source: Content, sink: Sink, control: Control): void {
  const contents: Contents = { limit: openLimit, size: 0, members: 0, sink }
  skimmerFor(inputOf(source, control)).run((d) => d.repeat((d, index) => member(d, index, contents)))
  if (contents.outcome === 'capped') throw tooLargeToOpen('This data')
  if (contents.size === 0 && contents.outcome !== 'complete')
    throw new UserError('Nothing can be inflated: the data is damaged from its start.')
}
