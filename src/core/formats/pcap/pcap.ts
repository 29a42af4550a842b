import { formatSize } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { linkTypes } from './layers'
import { showPacket, timeText } from './packet'
import { Tally } from './tally'

const recordHeaderSize = 16
/** Writers exceed their own snapshot length, but not this as well. */
const usualLimit = 262_144
const precisions = { 0xa1b2c3d4: 'Microseconds', 0xa1b23c4d: 'Nanoseconds' }

interface Header {
  digits: number
  snapLength: number
  linkType: number
}

function header(d: Decoder): Header {
  d.called = 'its header'
  const magic = d.u32('magic', { hex: true, names: precisions })
  if (!(magic in precisions)) d.stop('signature', d.last, 'This does not start with the pcap signature.')
  if (d.u16('versionMajor') !== 2) d.error('version', d.last, 'The major version should be 2.')
  d.u16('versionMinor')
  d.int('timeZone', 4)
  d.u32('accuracy')
  const snapLength = d.u32('snapLength')
  // Its upper half tells of frame check sequences.
  const linkType = d.u32('linkType', { meaning: (type) => linkTypes[type & 0xffff] }) & 0xffff
  return { digits: magic === 0xa1b23c4d ? 9 : 6, snapLength, linkType }
}

/** Why no record starts here, if none does. */
function faultAt(
  { reader, order, left }: Decoder,
  offset: number,
  { snapLength }: Header,
): string | undefined {
  if (left < recordHeaderSize) return undefined
  const length = reader.uint(offset + 8, 4, order === 'little')
  if (length > Math.max(snapLength, usualLimit))
    return `claims ${formatSize(length)}, more than the capture allows`
  return length === 0 && !reader.bytes(offset, recordHeaderSize).some(Boolean) ? 'is blank' : undefined
}

function showRecord(d: Decoder, index: number, head: Header): void | 'none' {
  if (faultAt(d, d.offset, head)) return 'none'
  d.name = `Packet ${index + 1}`
  const seconds = d.u32('seconds')
  const fraction = d.u32(head.digits === 9 ? 'nanoseconds' : 'microseconds')
  d.describe(() => ({ meaning: timeText(seconds, String(fraction).padStart(head.digits, '0')) }))
  const length = d.u32('capturedLength')
  d.u32('originalLength')
  showPacket(d, length, head.linkType)
}

function checkRecords(d: Decoder, head: Header): void {
  const tally = new Tally(d)
  const number = (at: number): number => d.reader.uint(d.offset + at, 4, d.order === 'little')
  const name = (): string => `packet ${tally.packets + 1}`
  while (d.left > 0) {
    const { offset } = d
    const fault = faultAt(d, offset, head)
    const length = d.left < recordHeaderSize ? Infinity : number(8)
    if (fault)
      d.error(
        'record',
        { offset, length: recordHeaderSize },
        `The header of ${name()} ${fault}, so no more can be read.`,
      )
    else if (recordHeaderSize + length > d.left)
      d.error('cut', between(offset, d.limit), `The file is truncated within ${name()}.`)
    if (d.hasError) break
    if (length > number(12))
      d.warning(
        'length',
        { offset: offset + 8, length: 8 },
        () => `More of ${name()} was captured than was sent.`,
      )
    if (number(4) > 10 ** head.digits)
      d.warning(
        'time',
        { offset: offset + 4, length: 4 },
        () => `The fraction of a second of ${name()} is more than one.`,
      )
    tally.add(offset + recordHeaderSize, length, head.linkType)
    d.offset += recordHeaderSize + length
  }
  tally.report([head.linkType])
}

export function decodePcap(d: Decoder): void {
  d.order = d.peek(1)[0] === 0xa1 ? 'big' : 'little'
  const head = d.group('Header', header)
  if (d.checking) checkRecords(d, head)
  else
    d.repeatToEnd(
      (d, index) => showRecord(d, index, head),
      (d) => d.bytes('Unreadable'),
    )
}
