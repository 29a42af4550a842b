import { hasSignature } from '../../structure/probe'

// The few bytes by which MPEG audio and ID3 tags are known. Detection uses them too.

const bitRates: Record<string, number[]> = {
  '1 1': [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  '1 2': [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  '1 3': [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  '2 1': [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  '2 2': [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
}
bitRates['2 3'] = bitRates['2 2']

export interface MpegFrame {
  layer: number
  isVersion1: boolean
  /** In kbit/s. */
  bitRate: number
  sampleRate: number
  channels: number
  samples: number
  hasCrc: boolean
  length: number
}

export function mpegFrameAt(bytes: Uint8Array, at = 0): MpegFrame | null {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return null
  const version = (bytes[at + 1] >> 3) & 3
  const layer = 4 - ((bytes[at + 1] >> 1) & 3)
  if (layer === 4) return null
  const isVersion1 = version === 3
  const bitRate = bitRates[`${isVersion1 ? 1 : 2} ${layer}`][(bytes[at + 2] >> 4) - 1]
  const sampleRate = [44100, 48000, 32000][(bytes[at + 2] >> 2) & 3] / [4, NaN, 2, 1][version]
  const samples = layer === 1 ? 384 : layer === 3 && !isVersion1 ? 576 : 1152
  const slot = layer === 1 ? 4 : 1
  const length =
    (Math.floor((125 * samples * bitRate) / slot / sampleRate) + ((bytes[at + 2] >> 1) & 1)) * slot
  const [channels, hasCrc] = [bytes[at + 3] >= 0xc0 ? 1 : 2, !(bytes[at + 1] & 1)]
  return length > 0 ? { layer, isVersion1, bitRate, sampleRate, channels, samples, hasCrc, length } : null
}

export const sevenBitNumber = (bytes: Uint8Array): number =>
  bytes.reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0)

const id3HeaderSize = 10

/** With its header and footer, or 0 if these bytes start no tag. */
export function id3Length(header: Uint8Array): number {
  if (header.length < id3HeaderSize || !hasSignature(header, 'ID3') || header[3] < 2 || header[3] > 4)
    return 0
  const footer = header[3] === 4 && header[5] & 0x10 ? id3HeaderSize : 0
  return id3HeaderSize + sevenBitNumber(header.subarray(6, id3HeaderSize)) + footer
}
