import { formatCount, formatSize, plural } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { IntegerRule } from '../../structure/integers'
import { id3Length } from '../media/audio-headers'
import { crc16, crc8, sealWith } from '../media/checksums'
import { secondsOf, sumUp, textAt } from '../media/fields'
import { takeTag } from '../media/id3'
import {
  agrees,
  blockSizes,
  frameEnd,
  headerAt,
  nextHeader,
  sampleRates,
  sampleSizes,
  type FrameHeader,
} from './frames'
import { metadataBlock, streamInfo, type StreamInfo } from './metadata'

const assignments = { 8: 'Left and difference', 9: 'Difference and right', 10: 'Mean and difference' }

interface Tally {
  frames: number
  /** The sample that the next frame should start at. */
  next?: number
  /** Whether damage explains a gap in the numbers. */
  isAfterDamage: boolean
}

function frameFields(d: Decoder, header: FrameHeader, isWhole: boolean): void {
  const crcAt = d.start + header.length - 1
  sealWith(d, between(crcAt, crcAt + 1), 'big', between(d.start, crcAt), crc8)
  if (isWhole) sealWith(d, between(d.limit - 2, d.limit), 'big', between(d.start, d.limit - 2), crc16)
  const listed = (values: number[], unit: string): IntegerRule => ({
    meaning: (code: number) =>
      values[code] ? `${values[code]} ${unit}` : code ? 'Given below' : 'As in STREAMINFO',
  })
  d.bits('sync', 15, { hex: true })
  d.bits('blocking', 1, { names: ['Fixed', 'Variable'] })
  d.bits('blockSize', 4, listed(blockSizes, 'samples'))
  d.bits('sampleRate', 4, listed(sampleRates, 'Hz'))
  d.bits('channels', 4, { names: assignments, meaning: (code) => plural(code + 1, 'channel') })
  d.bits('sampleSize', 3, listed(sampleSizes, 'bits'))
  d.bits('reserved', 1)
  d.field(header.isVariable ? 'sampleNumber' : 'frameNumber', header.numberLength, () => ({
    value: String(header.number),
    raw: header.number,
  }))
  d.hex('uncommonSizes', crcAt - d.offset)
  d.u8('headerCrc', { hex: true })
  d.bytes('subframes', isWhole ? d.left - 2 : d.left)
  if (isWhole) d.u16('crc', { hex: true })
}

function frame(d: Decoder, info: StreamInfo, tally: Tally): void | 'none' | 'last' {
  const header = headerAt(d, d.offset)
  if (!header) {
    const next = d.measuring ? -1 : nextHeader(d, d.offset, d.limit, info)
    if (next < 0) return 'none'
    d.bytes('Unreadable data', next - d.offset)
    tally.isAfterDamage = true
    return d.error('unreadable', d.last, `No frame starts in these ${formatSize(d.last.length)}.`)
  }
  const { end, state } = frameEnd(d, header, info)
  const range = between(d.offset, end)
  const first = header.isVariable ? header.number : header.number * info.blockSize
  const time = (): string => `${secondsOf(first, info.sampleRate) ?? 0} s`
  if (d.checking) {
    if (state === 'cut') d.error('cut', range, `The file is truncated within the frame at ${time()}.`)
    else if (state === 'damaged')
      d.error('crc', range, () => `The frame at ${time()} is damaged: its CRC is wrong.`)
    else if (!agrees(header, info))
      d.warning(
        'format',
        range,
        () => `The frame at ${time()} differs from STREAMINFO in its rate, channels or sample size.`,
      )
    // Old encoders count samples without saying so, which shows in a number that is the next sample's.
    const isInOrder = tally.next === undefined || first === tally.next || header.number === tally.next
    if (!isInOrder && !tally.isAfterDamage && state === 'sound')
      d.error(
        'order',
        range,
        `This frame starts at sample ${formatCount(first)}, but the one before it ends at ${formatCount(tally.next!)}.`,
      )
    if (tally.next === undefined && first > 0 && !tally.isAfterDamage)
      d.warning(
        'order',
        range,
        `The first frame starts at sample ${formatCount(first)}, so the sound before it is missing.`,
      )
    tally.next = (header.number === tally.next ? header.number : first) + header.samples
    tally.isAfterDamage = state !== 'sound'
    tally.frames++
    d.skip(range.length)
  } else {
    const fields = (d: Decoder): void =>
      frameFields(d, header, state !== 'cut' && range.length >= header.length + 2)
    d.part('Frame', range.length, fields, () => ({
      value: time(),
      meaning: state === 'sound' ? undefined : state,
    }))
  }
  if (info.samples > 0 && first + header.samples >= info.samples && !headerAt(d, end)) return 'last'
}

function checkLength(d: Decoder, { samples }: StreamInfo, { next = 0 }: Tally, place: ByteRange): void {
  if (samples === 0 || next === samples || d.hasError) return
  const counts = `STREAMINFO counts ${plural(samples, 'sample')}, but the frames end at ${formatCount(next)}.`
  if (next < samples)
    d.error('length', between(d.offset, d.limit), `The file is truncated or its end is damaged: ${counts}`)
  else d.warning('length', place, counts)
}

export function decodeFlac(d: Decoder): void {
  d.repeat((d) => (id3Length(d.peek(10)) > 0 && takeTag(d) ? undefined : 'none'))
  if (!d.magic('signature', 'fLaC')) return
  const place = { offset: d.offset, length: 38 }
  if (d.left >= 4 && !/^[\0\x80]\0\0"/.test(textAt(d, d.offset)))
    d.stop('first', place, 'The first block should be STREAMINFO, of 34 bytes, but it is not.')
  const info = d.probe(d.offset + 4, streamInfo)
  let isClosed = false
  d.repeat((d) => {
    if (headerAt(d, d.offset)) return 'none'
    isClosed = d.peek(1)[0] >= 0x80
    return metadataBlock(d)
  })
  if (!isClosed && !d.hasError)
    d.error(
      'last',
      between(d.offset, d.offset),
      d.left ? 'No metadata block is marked as the last.' : 'The file is truncated within its metadata.',
    )
  if (!info) return
  const { sampleRate, channels, bitsPerSample, samples } = info
  // Where all frames are of one size, the first knows it better than STREAMINFO, which need only give bounds.
  const first = headerAt(d, d.offset)
  if (first?.number === 0) info.blockSize = first.samples
  const tally: Tally = { frames: 0, isAfterDamage: false }
  d.repeatToEnd(
    (d) => frame(d, info, tally),
    (d) => {
      const seconds = secondsOf(samples || (tally.next ?? 0), sampleRate)
      sumUp(d, { sampleRate, channels, bitsPerSample, seconds, frames: tally.frames })
      checkLength(d, info, tally, place)
      if (!d.measuring) d.repeat((d) => (takeTag(d) ? undefined : 'none'))
      if (d.hasError) d.bytes('Trailing data')
      else if (tally.frames > 0 || !d.measuring) d.finish('its last frame')
    },
  )
}
