import { claimOf, known, type Claim } from './catalogue'

const bitRates: Record<string, number[]> = {
  '1 1': [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  '1 2': [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  '1 3': [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  '2 1': [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  '2 2': [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
}
bitRates['2 3'] = bitRates['2 2']

/** The MPEG audio or ADTS frame whose header is at `at`. */
function frameAt(bytes: Buffer, at: number): { extension: string; length: number } | null {
  if (at + 6 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return null
  const version = (bytes[at + 1] >> 3) & 3
  const layer = 4 - ((bytes[at + 1] >> 1) & 3)
  if (layer === 4) {
    const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff
    return version >= 2 && length >= 7 ? { extension: 'aac', length } : null
  }
  const bitRate = bitRates[`${version === 3 ? 1 : 2} ${layer}`][(bytes[at + 2] >> 4) - 1] * 1000
  const sampleRate = [44100, 48000, 32000][(bytes[at + 2] >> 2) & 3] / [4, NaN, 2, 1][version]
  const padding = (bytes[at + 2] >> 1) & 1
  const slots = layer === 1 ? 12 : layer === 3 && version !== 3 ? 72 : 144
  const length = (Math.floor((slots * bitRate) / sampleRate) + padding) * (layer === 1 ? 4 : 1)
  return length > 0 ? { extension: `mp${layer}`, length } : null
}

const framesNeeded = 4

/** A frame header is only 11 fixed bits, so it counts only when more frames follow where it says. */
export function detectMpegAudio(head: Buffer, size: number): Claim | null {
  const start = head.findIndex((byte) => byte !== 0)
  const first = frameAt(head, Math.max(0, start))
  if (!first) return null
  for (let at = start, count = 0; count < framesNeeded && at !== size; count++) {
    const frame = frameAt(head, at)
    if (frame?.extension !== first.extension) return null
    at += frame.length
  }
  return claimOf(known(first.extension), 'Audio frames follow each other at their stated lengths')
}
