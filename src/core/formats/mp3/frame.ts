import { between, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags } from '../../structure/integers'
import type { MpegFrame } from '../media/audio-headers'
import { crc16, sealWith, type Crc } from '../media/checksums'
import { textAt } from '../media/fields'

const reflected = Uint16Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (value & 1 ? 0xa001 : 0)
  return value
})

/** LAME's own sums take each byte's lowest bit first. */
export const lameCrc: Crc = (bytes, value = 0) => {
  for (let index = 0; index < bytes.length; index++)
    value = (value >> 8) ^ reflected[(value ^ bytes[index]) & 255]
  return value
}

const sideSize = ({ isVersion1, channels }: MpegFrame): number =>
  isVersion1 ? (channels === 1 ? 17 : 32) : channels === 1 ? 9 : 17

/** A layer III frame's CRC covers half of its header, and its side information. */
export function crcHolds(d: Decoder, frame: MpegFrame): boolean {
  const bytes = d.peek(6 + sideSize(frame))
  return crc16(bytes.subarray(6), crc16(bytes.subarray(2, 4), 0xffff)) === bytes.readUInt16BE(4)
}

/** What the encoder says of the whole stream, in a first frame that holds no sound. */
export interface Index {
  frames?: number
  bytes?: number
  encoder?: string
  /** Samples at the two ends that are not part of the sound. */
  trimmed?: number
  lame?: { musicLength: number; musicCrc: number; tagCrc: ByteRange }
}

function xing(d: Decoder): Index {
  d.tag('signature', 4)
  const present = d.u32('flags', {
    hex: true,
    meaning: flags({ 1: 'frames', 2: 'bytes', 4: 'seek table', 8: 'quality' }),
  })
  const index = {
    frames: present & 1 ? d.u32('frames') : undefined,
    bytes: present & 2 ? d.u32('bytes') : undefined,
  }
  if (present & 4) d.bytes('seekTable', 100)
  if (present & 8) d.u32('quality')
  if (d.left < 36 || !/^(LAME|Lav[cf])/.test(textAt(d, d.offset))) return index
  const encoder = d.text('encoder', 9, { encoding: 'latin1', padded: true })
  // Before 3.90, LAME wrote its name and no more.
  if (/^LAME3\.[0-8]\d(?!\d)/.test(encoder)) return { ...index, encoder }
  d.bits('revision', 4)
  d.bits('method', 4, { names: { 1: 'Constant', 2: 'Average', 3: 'Variable', 4: 'Variable', 5: 'Variable' } })
  d.u8('lowpass', { meaning: (value) => `${100 * value} Hz` })
  d.hex('replayGain', 8)
  d.u8('encodingFlags', { hex: true })
  d.u8('bitRate', { unit: 'kbit/s' })
  const trimmed = d.bits('delay', 12, { unit: 'samples' }) + d.bits('padding', 12, { unit: 'samples' })
  d.u8('sourceFlags', { hex: true })
  d.int('gain', 1)
  d.u16('preset')
  const [musicLength, musicCrc] = [d.u32('musicLength'), d.u16('musicCrc', { hex: true })]
  d.u16('tagCrc', { hex: true })
  return {
    ...index,
    encoder,
    trimmed,
    lame:
      encoder.startsWith('LAME') && musicLength > 0 ? { musicLength, musicCrc, tagCrc: d.last } : undefined,
  }
}

function vbri(d: Decoder): Index {
  d.tag('signature', 4)
  for (const name of ['version', 'delay', 'quality']) d.u16(name)
  return { bytes: d.u32('bytes'), frames: d.u32('frames') }
}

function indexPlace(
  d: Decoder,
  offset: number,
  frame: MpegFrame,
): [at: number, name: string, body: typeof xing] | undefined {
  if (frame.layer !== 3) return undefined
  const at = offset + 4 + sideSize(frame)
  if (/^(Xing|Info)/.test(textAt(d, at))) return [at, 'Xing header', xing]
  return textAt(d, offset + 36) === 'VBRI' ? [offset + 36, 'VBRI header', vbri] : undefined
}

export function indexAt(d: Decoder, offset: number, frame: MpegFrame): Index | undefined {
  const [at, , body] = indexPlace(d, offset, frame) ?? []
  return at && body ? d.probe(at, body, Math.min(d.limit, offset + frame.length)) : undefined
}

export function frameFields(d: Decoder, frame: MpegFrame): void {
  d.onCut = 'quiet'
  const { start } = d
  const side = frame.layer === 3 ? sideSize(frame) : 0
  const place = indexPlace(d, start, frame)
  const tagCrc = indexAt(d, start, frame)?.lame?.tagCrc
  if (tagCrc) sealWith(d, tagCrc, 'big', between(start, tagCrc.offset), lameCrc)
  // A frame's own CRC covers its header, whose bits say what else it covers.
  const wasLocked = d.isLocked
  d.isLocked ||= frame.hasCrc
  d.bits('sync', 11, { hex: true })
  d.bits('version', 2, { names: { 0: 'MPEG 2.5', 2: 'MPEG 2', 3: 'MPEG 1' } })
  d.bits('layer', 2, { names: { 1: 'III', 2: 'II', 3: 'I' } })
  d.bits('protection', 1, { names: ['CRC', 'None'] })
  d.bits('bitRate', 4, { meaning: () => `${frame.bitRate} kbit/s` })
  d.bits('sampleRate', 2, { meaning: () => `${frame.sampleRate} Hz` })
  d.bits('padded', 1)
  d.bits('private', 1)
  d.bits('mode', 2, { names: ['Stereo', 'Joint stereo', 'Two channels', 'Mono'] })
  d.bits('modeExtension', 2)
  d.bits('copyright', 1)
  d.bits('original', 1)
  d.bits('emphasis', 2, { names: { 0: 'None', 1: '50/15 µs', 3: 'CCITT J.17' } })
  if (frame.hasCrc) d.u16('crc', { hex: true })
  d.bytes('sideInformation', place ? place[0] - d.offset : side)
  if (place) d.group(place[1], (d) => ((d.isLocked = wasLocked), place[2](d)))
  d.bytes('data')
}
